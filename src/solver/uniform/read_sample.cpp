#include "solver/uniform/read_sample.hpp"

#include <cmath>

#include "physics/time_step.hpp"

namespace spate {

namespace {

/// `entry` has been summed over the ranks.
template <class Scalar>
Sample decode_sample(std::byte* entry, const Subdomain<Scalar>& subdomain, const Model& model, const Claims& claims,
                     Clock clock) {
  const SampleRequest& request = subdomain.request;
  const auto [time, rain_depth] = *reinterpret_cast<SampleHeader*>(entry);
  clock.time = time;
  clock.total_rain_depth = rain_depth;
  const TileCensus& census = subdomain.layout.census();
  Tally tally{subdomain.view.processes, clock, census};
  for (const ExactSum& sum : std::span(request.sums_in(entry), request.sum_count)) tally.sums.push_back(rounded(sum));
  tally.structures = std::span(request.structures_in(entry), request.structure_count);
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
  sample.gauges.assign(request.cells_in(entry), request.cells_in(entry) + request.cell_count);
  for (CellSample& gauge : sample.gauges) {
    gauge.bed += census.datum();
    gauge.discharge_y = 0 - gauge.discharge_y;
  }
  return sample;
}

}  // namespace

template <class Scalar>
std::vector<Sample> decode_samples(std::span<std::byte> entries, const Subdomain<Scalar>& subdomain, const Model& model,
                                   const Claims& claims, const Clock& clock, Ranks& ranks) {
  const std::size_t size = subdomain.request.entry_bytes();
  // All but the sums are on one rank, and zero on the others, so they too can be added as whole numbers.
  for (std::size_t start = 0; start < entries.size() && !ranks.is_root(); start += size)
    std::ranges::fill(entries.subspan(start, sizeof(SampleHeader)), std::byte{});
  if (!entries.empty())
    ranks.add({reinterpret_cast<std::int64_t*>(entries.data()), entries.size() / sizeof(std::int64_t)});
  std::vector<Sample> samples;
  for (std::size_t start = 0; start < entries.size(); start += size)
    samples.push_back(decode_sample(&entries[start], subdomain, model, claims, clock));
  return samples;
}

template <class Scalar>
Sample read_sample(AnyDevice<Scalar>& device, const Subdomain<Scalar>& subdomain, int copy, const Model& model,
                   const Claims& claims, const Clock& clock, Ranks& ranks) {
  const SampleRequest& request = subdomain.request;
  device.clear(request.ring, request.entry_bytes());
  device.sample(subdomain.view, request, copy);
  std::vector<std::byte> entry = subdomain.arrays.read(request.ring, request.entry_bytes());
  *reinterpret_cast<SampleHeader*>(entry.data()) = {clock.time,
                                                    clock.total_rain_depth};  // a coarse level has no clock of its own
  return decode_samples(entry, subdomain, model, claims, clock, ranks).front();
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

template std::vector<Sample> decode_samples(std::span<std::byte>, const Subdomain<float>&, const Model&, const Claims&,
                                            const Clock&, Ranks&);
template std::vector<Sample> decode_samples(std::span<std::byte>, const Subdomain<double>&, const Model&, const Claims&,
                                            const Clock&, Ranks&);
template Sample read_sample(AnyDevice<float>&, const Subdomain<float>&, int, const Model&, const Claims&, const Clock&,
                            Ranks&);
template Sample read_sample(AnyDevice<double>&, const Subdomain<double>&, int, const Model&, const Claims&,
                            const Clock&, Ranks&);
template Breakdown find_fastest_cell(const Subdomain<float>&, int, Ranks&);
template Breakdown find_fastest_cell(const Subdomain<double>&, int, Ranks&);

}  // namespace spate
