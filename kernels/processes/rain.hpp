// Rain, which is clean, and infiltration, which takes solute with it.
#pragma once

#include "processes/hooks.hpp"
#include "step/cell_water.hpp"

namespace spate {

struct RainView {
  static constexpr unsigned hooks = hook::limit_step | hook::plan | hook::soak;

  bool soaks;            ///< there is rain or infiltration
  bool soaks_ghosts;     ///< they are other ranks' tiles, and must stay like them
  SeriesView rain;       ///< m/s
  double steepest_fall;  ///< m; see signal_speed_squared

  template <class Scalar>
  SPATE_HOST_DEVICE void limit_step(StepLimit& limit, const Constants<Scalar>& constants, double from,
                                    double to) const {
    const double rate = rain.peak(from, to);
    limit.rise_rate += rate;
    if (rate > 0) limit.sheet_speed = sqrt(constants.gravity * steepest_fall);
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void plan(const Team auto& /*team*/, const Present<Scalar>& /*present*/,
                              const Constants<Scalar>& /*constants*/, Clock& clock) const {
    clock.rain_depth = (clock.next_time - clock.time) * rain.mean(clock.time, clock.next_time);
    clock.total_rain_depth += clock.rain_depth;
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void soak(const Team auto& team, int slot, const GridView<Scalar>& grid) const {
    if (!soaks_ghosts && grid.tiles.roles[slot] == Role::ghost) return;
    const double fallen = grid.clock->rain_depth;
    const double step = grid.clock->next_time - grid.clock->time;
    const std::int64_t copy = grid.now->read;
    double own_solute = 0;
    const double depth = team.sum(tile_cells, [&](int offset) {
      const std::int64_t cell = cell_index(slot, 0, 0) + offset;
      if (grid.bed[cell] > least_wall) return 0.0;
      // Rain falls on all of a cell's ground. What soaks in where that is dry is some of the rain.
      const Terraces<Scalar> ground = grid.terraces(cell);
      const double area = (double{ground.shares[0]} + ground.shares[1]) + (double{ground.shares[2]} + ground.shares[3]);
      CellWater water = mixed(get_water(grid, copy, cell), fallen * area, 0);
      double lost = 0;
      if (grid.infiltration != nullptr) {
        const double wet =
            grid.constants.subgrid ? wet_part(ground, grid.stage(cell, Scalar(positive_part(water.depth)))).share : 1;
        const double capacity = step * grid.infiltration[cell];
        lost = min(wet * capacity + (area - wet) * min(capacity, fallen), positive_part(water.depth));
      }
      if (fallen == 0 && lost == 0) return 0.0;
      water.depth -= lost;
      set_water(grid, copy, cell, water, grid.constants.dry_depth);
      own_solute += lost * water.concentration;
      return lost;
    });
    const double solute = team.total(own_solute);
    if (!team.is_first()) return;
    grid.activity.totals[slot].lost_depth += depth;
    grid.activity.totals[slot].lost_solute += solute;
    grid.activity.totals_state[slot] = Totals::stale;  // the tile may not be stepped
  }
};

}  // namespace spate
