#include "solver/uniform/read_sample.hpp"

#include <cmath>

#include "physics/time_step.hpp"

namespace spate {

template <class Scalar>
Sample read_sample(AnyDevice<Scalar>& device, const Subdomain<Scalar>& subdomain, int copy, const Model& model,
                   const Claims& claims, const Clock& clock, Ranks& ranks) {
  SampleRequest request = subdomain.request;
  request.copy = copy;
  device.sample(subdomain.view, request);
  std::vector<ExactSum> sums = subdomain.arrays.read(request.sums, request.sum_count);
  ranks.add({reinterpret_cast<std::int64_t*>(sums.data()), sums.size() * ExactSum::digit_count});
  const TileCensus& census = subdomain.layout.census();
  Tally tally{subdomain.view.processes, clock, census};
  for (const ExactSum& sum : sums) tally.sums.push_back(rounded(sum));
  add_flows(claims, tally);
  for (const Process* process : model.processes()) process->add_to(tally);
  add_bypassed_flows(claims, tally);

  const double area = census.grid().cell_area();
  const auto volume = [&](const Tally::Amount& amount) { return amount.volume + amount.depth * area; };
  Sample sample = std::move(tally.sample);
  sample.time = clock.time;
  sample.water = {tally.sums[sum_of::depth] * area + tally.water_off_grid, volume(tally.water_in),
                  volume(tally.water_out)};
  sample.solute = {tally.sums[sum_of::solute] * area + tally.solute_off_grid, volume(tally.solute_in),
                   volume(tally.solute_out)};
  sample.gauges = subdomain.arrays.read(request.cell_samples, request.cell_count);
  ranks.merge(sample.gauges);
  for (CellSample& gauge : sample.gauges) {
    gauge.bed += census.datum();
    gauge.discharge_y = 0 - gauge.discharge_y;
  }
  return sample;
}

template <class Scalar>
Breakdown find_fastest_cell(const Subdomain<Scalar>& subdomain, int copy, Ranks& ranks) {
  const GridView<Scalar>& grid = subdomain.view;
  std::vector<float> speeds = subdomain.arrays.read(grid.activity.speed_squared, subdomain.layout.slot_count());
  for (std::size_t slot = 0; slot < speeds.size(); ++slot) {
    if (subdomain.layout.roles()[slot] == Role::ghost) speeds[slot] = -1;
  }
  const auto fastest = std::ranges::max_element(speeds);
  const std::int64_t first = cell_index(static_cast<int>(fastest - speeds.begin()), 0, 0);
  // A step that broke down was not taken over: what it wrote is in the other copy.
  const std::int64_t start = grid.tiles.copy_offset(*fastest > square(impossible_speed) ? 1 - copy : copy) + first;
  const std::vector<Scalar> depth = subdomain.arrays.read(grid.depth + start, tile_cells);
  const std::vector<Scalar> discharge_x = subdomain.arrays.read(grid.discharge_x + start, tile_cells);
  const std::vector<Scalar> discharge_y = subdomain.arrays.read(grid.discharge_y + start, tile_cells);
  std::vector<double> cell_speeds(tile_cells);
  for (int cell = 0; cell < tile_cells; ++cell) {
    const auto inverse_depth = inverse_wet_depth<double>(depth[cell], grid.constants.dry_depth);
    const auto speed = signal_speed_squared<double>(depth[cell], discharge_x[cell] * inverse_depth,
                                                    discharge_y[cell] * inverse_depth, 0, grid.constants.gravity);
    cell_speeds[cell] = std::isfinite(speed) ? speed : never;
  }
  const auto worst = std::ranges::max_element(cell_speeds);
  struct Candidate {
    double tile_speed_squared, speed_squared;
    Cell cell;
  };
  const Candidate found = std::ranges::max(
      ranks.gather(Candidate{*fastest, *worst, subdomain.layout.cell_of(first + (worst - cell_speeds.begin()))}), {},
      &Candidate::tile_speed_squared);
  return {found.cell, found.speed_squared == never};
}

template Sample read_sample(AnyDevice<float>&, const Subdomain<float>&, int, const Model&, const Claims&, const Clock&,
                            Ranks&);
template Sample read_sample(AnyDevice<double>&, const Subdomain<double>&, int, const Model&, const Claims&,
                            const Clock&, Ranks&);
template Breakdown find_fastest_cell(const Subdomain<float>&, int, Ranks&);
template Breakdown find_fastest_cell(const Subdomain<double>&, int, Ranks&);

}  // namespace spate
