// Dams that fail during the run. Their bed sinks and their cells keep their depth, so no water is made or lost.
#pragma once

#include "step/step_data.hpp"

namespace spate {

/// Brings a dam up to the given time. For teams, see plan.hpp.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void update_dam(const Team& team, const Dam& dam, const StepData<Scalar>& data, const Scalar* depths,
                                  double time) {
  const auto level_of = [&](std::int64_t cell) {
    return depths[cell] > data.constants.dry_depth ? double{data.bed[cell]} + depths[cell] : -wall_height;
  };
  double failure_time = *dam.failure_time;
  if (failure_time > time && level_of(dam.trigger_cell) >= dam.trigger_level) failure_time = time;
  team.sync();
  if (team.leads()) *dam.failure_time = failure_time;

  team.for_each(dam.cell_count, [&](int index) {
    const DamCell& cell = dam.cells[index];
    dam.highest_levels[index] = max(dam.highest_levels[index], level_of(cell.index));
    if (time < failure_time) return;
    data.bed[cell.index] = Scalar(breached_bed(dam.breach, breach_progress(dam.breach, time - failure_time),
                                               cell.from_centre, data.cell_size, cell.ground, cell.top));
  });
  team.sync();
}

/// Steps land on the moment that a dam fails.
template <class Scalar>
SPATE_HOST_DEVICE double next_stop(const StepData<Scalar>& data, double time, double stop_time) {
  for (int index = 0; index < data.dam_count; ++index) {
    const double failure_time = *data.dams[index].failure_time;
    if (failure_time > time) stop_time = min(stop_time, failure_time);
  }
  return stop_time;
}

}  // namespace spate
