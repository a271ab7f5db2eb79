// The few numbers that the time series need, gathered on the device. For teams, see plan.hpp.
#pragma once

#include "step/plan.hpp"

namespace spate {

struct CellSample {
  double bed, depth, discharge_x, discharge_y, concentration;
};

/// What to sample and where the answers go, all in device memory.
struct SampleRequest {
  const std::int64_t* cells;
  int cell_count;
  const IndexList* tap_groups;
  int group_count;
  CellSample* cell_samples;
  TapRecord* group_sums;
  SourceRecord* source_sums;
};

SPATE_HOST_DEVICE TileTotals operator+(const TileTotals& a, const TileTotals& b) {
  return {a.depth + b.depth, a.solute + b.solute, a.infiltrated_depth + b.infiltrated_depth,
          a.infiltrated_solute + b.infiltrated_solute};
}

/// Sums a tile again if a step has touched it.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void refresh_tile_totals(const Team& team, const StepData<Scalar>& data, int slot) {
  if (data.totals_stale[slot] == 0) return;
  const std::int64_t first = cell_index(slot, 0, 0);
  const std::int64_t copy = copy_offset(data, data.clock->current);
  const double depth = team.sum(tile_cells, [&](int cell) { return get_water(data, copy, first + cell).depth; });
  const double solute = team.sum(data.concentration != nullptr ? tile_cells : 0, [&](int cell) {
    const CellWater water = get_water(data, copy, first + cell);
    return water.depth * water.concentration;
  });
  if (!team.leads()) return;
  data.tile_totals[slot].depth = depth;
  data.tile_totals[slot].solute = solute;
  data.totals_stale[slot] = 0;
}

template <class Team, class Scalar>
SPATE_HOST_DEVICE void take_samples(const Team& team, const StepData<Scalar>& data, const SampleRequest& request) {
  const std::int64_t copy = copy_offset(data, data.clock->current);
  team.for_each(request.cell_count, [&](int index) {
    const std::int64_t cell = request.cells[index];
    request.cell_samples[index] = {data.bed[cell], data.depth[copy + cell], data.discharge_x[copy + cell],
                                   data.discharge_y[copy + cell],
                                   data.concentration != nullptr ? data.concentration[copy + cell] : Scalar(0)};
  });
  const auto fed = [&](double SourceRecord::*field) {
    return team.sum(data.sources.cell_count, [&](int index) { return data.sources.records[index].*field; });
  };
  const SourceRecord source_sums{fed(&SourceRecord::depth), fed(&SourceRecord::solute),
                                 fed(&SourceRecord::waiting_solute)};
  if (team.leads()) *request.source_sums = source_sums;
  for (int group = 0; group < request.group_count; ++group) {
    const IndexList taps = request.tap_groups[group];
    const auto total = [&](double TapRecord::*field) {
      return team.sum(taps.count, [&](int index) { return data.tap_records[taps.indices[index]].*field; });
    };
    const TapRecord sums{total(&TapRecord::forward), total(&TapRecord::backward), total(&TapRecord::solute_forward),
                         total(&TapRecord::solute_backward), total(&TapRecord::discharge)};
    if (team.leads()) request.group_sums[group] = sums;
  }
}

}  // namespace spate
