#include "solver/read_sample.hpp"

#include <cmath>

#include "physics/time_step.hpp"

namespace spate {

Sample read_sample(const SampleRequest& request, const DeviceArrays& arrays, const Clock& clock, Ranks& ranks) {
  std::vector<ExactSum> sums = arrays.read(request.sums, request.sum_count);
  ranks.add({reinterpret_cast<std::int64_t*>(sums.data()), sums.size() * ExactSum::digit_count});
  const auto total = [&](int place) { return rounded(sums[place]); };
  const auto group = [&](int index) {
    const int first = sum_of::tap_group(index);
    return TapRecord{total(first), total(first + 1), total(first + 2), total(first + 3), total(first + 4)};
  };
  const TileCensus& census = arrays.layout().census();
  const double area = census.grid().cell_area();
  const double rain = clock.total_rain_depth * static_cast<double>(census.domain_cells());
  const TapRecord rim = group(0);
  Sample sample{.time = clock.time,
                .water = {total(sum_of::depth) * area, rim.backward + (total(sum_of::fed_depth) + rain) * area,
                          rim.forward + total(sum_of::infiltrated_depth) * area},
                .solute = {total(sum_of::solute) * area, rim.solute_backward + total(sum_of::fed_solute) * area,
                           rim.solute_forward + total(sum_of::infiltrated_solute) * area},
                .gauges = arrays.read(request.cell_samples, request.cell_count),
                .waiting_solute = total(sum_of::waiting_solute) * area};
  for (int index = 1; sum_of::tap_group(index) < request.sum_count; index += 2) {
    const TapRecord out = group(index);
    const TapRecord in = group(index + 1);
    sample.sections.push_back(
        {out.discharge - in.discharge, (out.forward - out.backward) - (in.forward - in.backward)});
  }
  ranks.merge(sample.gauges);
  for (CellSample& gauge : sample.gauges) {
    gauge.bed += census.datum();
    gauge.discharge_y = 0 - gauge.discharge_y;
  }
  return sample;
}

template <class Scalar>
Breakdown find_fastest_cell(const Share<Scalar>& share, int copy, Ranks& ranks) {
  const StepData<Scalar>& data = share.data;
  std::vector<float> speeds = share.arrays.read(data.tile_speed_squared, share.layout.slot_count());
  for (std::size_t slot = 0; slot < speeds.size(); ++slot) {
    if (share.layout.roles()[slot] == Role::ghost) speeds[slot] = -1;
  }
  const auto fastest = std::ranges::max_element(speeds);
  const std::int64_t first = cell_index(static_cast<int>(fastest - speeds.begin()), 0, 0);
  // A step that broke down was not taken over: what it wrote is in the other copy.
  const std::int64_t start = copy_offset(data, *fastest > square(impossible_speed) ? 1 - copy : copy) + first;
  const std::vector<Scalar> depth = share.arrays.read(data.depth + start, tile_cells);
  const std::vector<Scalar> discharge_x = share.arrays.read(data.discharge_x + start, tile_cells);
  const std::vector<Scalar> discharge_y = share.arrays.read(data.discharge_y + start, tile_cells);
  std::vector<double> cell_speeds(tile_cells);
  for (int cell = 0; cell < tile_cells; ++cell) {
    const auto inverse_depth = inverse_wet_depth<double>(depth[cell], data.constants.dry_depth);
    const auto speed = signal_speed_squared<double>(depth[cell], discharge_x[cell] * inverse_depth,
                                                    discharge_y[cell] * inverse_depth, 0, data.constants.gravity);
    cell_speeds[cell] = std::isfinite(speed) ? speed : never;
  }
  const auto worst = std::ranges::max_element(cell_speeds);
  struct Candidate {
    double tile_speed_squared, speed_squared;
    Cell cell;
  };
  const Candidate found = std::ranges::max(
      ranks.gather(Candidate{*fastest, *worst, share.layout.cell_of(first + (worst - cell_speeds.begin()))}), {},
      &Candidate::tile_speed_squared);
  return {found.cell, found.speed_squared == never};
}

template Breakdown find_fastest_cell(const Share<float>&, int, Ranks&);
template Breakdown find_fastest_cell(const Share<double>&, int, Ranks&);

}  // namespace spate
