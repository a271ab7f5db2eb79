// The few numbers that the time series need, gathered on the device. For teams, see plan.hpp.
#pragma once

#include "step/exact_sum.hpp"
#include "step/plan.hpp"

namespace spate {

struct CellSample {
  double bed, depth, discharge_x, discharge_y, concentration;
};

/// The places of a sample's sums. Each group of taps follows them with the fields of a TapRecord.
namespace sum_of {

inline constexpr int depth = 0, solute = 1, infiltrated_depth = 2, infiltrated_solute = 3;
inline constexpr int fed_depth = 4, fed_solute = 5, waiting_solute = 6;
SPATE_HOST_DEVICE constexpr int tap_group(int group) { return 7 + 5 * group; }

}  // namespace sum_of

/// What to sample and where the answers go, all in device memory. Only the rank's own tiles count.
struct SampleRequest {
  const std::int64_t* cells;  ///< negative for another rank's, whose sample stays zero
  int cell_count;
  CellSample* cell_samples;
  ExactSum* sums;
  int sum_count;
};

/// Sums a tile again if a step has touched it.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void refresh_tile_totals(const Team& team, const StepData<Scalar>& data, int slot) {
  if (data.totals_stale[slot] == 0 || data.tiles.roles[slot] == Role::ghost) return;
  const std::int64_t first = cell_index(slot, 0, 0);
  const std::int64_t copy = copy_offset(data, present_copy(data, *data.clock));
  const auto water_in = [&](int cell) {
    const bool counts = data.leaves.flags == nullptr ||
                        (data.bed[first + cell] < least_wall &&
                         data.leaves.has(data.tiles.positions[slot], cell % tile_size, cell / tile_size));
    return counts ? get_water(data, copy, first + cell) : CellWater{};
  };
  const double depth = team.sum(tile_cells, [&](int cell) { return water_in(cell).depth; });
  const double solute = team.sum(data.concentration != nullptr ? tile_cells : 0, [&](int cell) {
    const CellWater water = water_in(cell);
    return water.depth * water.concentration;
  });
  if (!team.leads()) return;
  data.tile_totals[slot].depth = depth;
  data.tile_totals[slot].solute = solute;
  data.totals_stale[slot] = 0;
}

/// By one member, after take_samples and refresh_tile_totals.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void add_tile_totals(const Team& team, const StepData<Scalar>& data, ExactSum* sums, int slot) {
  if (data.tiles.roles[slot] == Role::ghost) return;
  const TileTotals totals = data.tile_totals[slot];
  add_exactly(team, sums[sum_of::depth], totals.depth);
  add_exactly(team, sums[sum_of::solute], totals.solute);
  add_exactly(team, sums[sum_of::infiltrated_depth], totals.infiltrated_depth);
  add_exactly(team, sums[sum_of::infiltrated_solute], totals.infiltrated_solute);
}

/// Starts the sums afresh, and takes all but the tiles' totals.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void take_samples(const Team& team, const StepData<Scalar>& data, const SampleRequest& request) {
  ExactSum* sums = request.sums;
  team.for_each(request.sum_count * ExactSum::digit_count,
                [&](int index) { sums[index / ExactSum::digit_count].digits[index % ExactSum::digit_count] = 0; });
  team.sync();
  const std::int64_t copy = copy_offset(data, present_copy(data, *data.clock));
  team.for_each(request.cell_count, [&](int index) {
    const std::int64_t cell = request.cells[index];
    if (cell < 0) return;
    request.cell_samples[index] = {data.bed[cell], data.depth[copy + cell], data.discharge_x[copy + cell],
                                   data.discharge_y[copy + cell],
                                   data.concentration != nullptr ? data.concentration[copy + cell] : Scalar(0)};
  });
  team.for_each(data.sources.cell_count, [&](int index) {
    if (data.tiles.roles[data.sources.cells[index].index / tile_cells] == Role::ghost) return;
    const SourceRecord& record = data.sources.records[index];
    add_exactly(team, sums[sum_of::fed_depth], record.depth);
    add_exactly(team, sums[sum_of::fed_solute], record.solute);
    add_exactly(team, sums[sum_of::waiting_solute], record.waiting_solute);
  });
  team.for_each(data.tap_count, [&](int index) {
    const Tap tap = data.taps.items[index];
    if (tap.group < 0) return;
    const TapRecord& record = data.tap_records[tap.record];
    ExactSum* group = sums + sum_of::tap_group(tap.group);
    add_exactly(team, group[0], record.forward);
    add_exactly(team, group[1], record.backward);
    add_exactly(team, group[2], record.solute_forward);
    add_exactly(team, group[3], record.solute_backward);
    add_exactly(team, group[4], record.discharge);
  });
}

}  // namespace spate
