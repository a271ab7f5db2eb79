// Dams that fail during the run. Their bed sinks and their cells keep their depth, so no water is made or lost.
#pragma once

#include "physics/breach.hpp"
#include "processes/hooks.hpp"

namespace spate {

struct DamCell {
  std::int64_t index;
  double ground, top;
  double from_centre;  ///< of the breach, along the dam
};

struct Dam {
  const DamCell* cells;
  int cell_count;
  Breach breach;
  std::int64_t trigger_cell;
  double trigger_level;
  double* failure_time;    ///< infinite until it is known
  double* highest_levels;  ///< by cell, since bed plus maximum depth is no level where the bed sinks
};

struct DamView {
  static constexpr unsigned hooks = hook::catch_up | hook::next_stop;

  const Dam* dams;
  int dam_count;

  template <class Scalar>
  SPATE_HOST_DEVICE void catch_up(const Team auto& team, const Present<Scalar>& present,
                                  const Constants<Scalar>& constants, double time) const {
    const auto level_of = [&](std::int64_t cell) {
      return present.depth[cell] > constants.dry_depth ? double{present.bed[cell]} + present.depth[cell] : -wall_height;
    };
    for (const Dam* dam = dams; dam != dams + dam_count; ++dam) {
      double failure_time = *dam->failure_time;
      if (failure_time > time && level_of(dam->trigger_cell) >= dam->trigger_level) failure_time = time;
      team.sync();
      if (team.is_first()) *dam->failure_time = failure_time;

      team.for_each(dam->cell_count, [&](int index) {
        const DamCell& cell = dam->cells[index];
        dam->highest_levels[index] = max(dam->highest_levels[index], level_of(cell.index));
        if (time < failure_time) return;
        present.bed[cell.index] = Scalar(breached_bed(dam->breach, breach_progress(dam->breach, time - failure_time),
                                                      cell.from_centre, constants.cell_size, cell.ground, cell.top));
      });
      team.sync();
    }
  }

  /// Steps land on the moment that a dam fails.
  [[nodiscard]] SPATE_HOST_DEVICE double next_stop(double time, double stop) const {
    for (int index = 0; index < dam_count; ++index) {
      if (*dams[index].failure_time > time) stop = min(stop, *dams[index].failure_time);
    }
    return stop;
  }
};

}  // namespace spate
