// Where a process may act on a device. Its view holds its arrays, names its hooks in `hooks`, and has a function for
// each. Levels are above the run's datum.
#pragma once

#include "physics/series.hpp"
#include "step/exact_sum.hpp"
#include "step/grid_view.hpp"
#include "step/workspace.hpp"

namespace spate {

namespace hook {

// Between two steps, in this order, by one team. Every rank does the same.
inline constexpr unsigned catch_up = 1;    ///< catch_up(team, present, constants, time): may change the bed
inline constexpr unsigned next_stop = 2;   ///< next_stop(time, stop): an earlier time for a step to land on
inline constexpr unsigned limit_step = 4;  ///< limit_step(limit, constants, from, to)
inline constexpr unsigned plan = 8;        ///< plan(team, present, constants, clock): its values for the step

// On the present water, just before the step.
inline constexpr unsigned feed =
    16;  ///< feed(index, water, constants, now), for `feed_count` cells; `feeds_any_rank()`
inline constexpr unsigned soak = 32;  ///< soak(team, slot, grid), for every tile if `soaks`
/// transfer(team, grid), by one team if `transfers()`: between watched cells, alike on every rank.
inline constexpr unsigned transfer = 4096;
/// convey(index, grid), for `convey_count` items, alike on every rank. It wakes the tiles that it changes.
inline constexpr unsigned convey = 1U << 20U;

// Within the step: on_cell<hook, kernel>(cursor, index, constants, now), for each item of `PerTile cells`.
inline constexpr unsigned after_predict = 64, after_flux = 128, after_drain = 256;
inline constexpr unsigned before_update = 512;  ///< only to read
/// Just before after_flux, to change the flux through the cell's own east or south face.
inline constexpr unsigned after_faces = 1U << 21U;
inline constexpr unsigned on_cells = after_predict | after_faces | after_flux | after_drain | before_update;

inline constexpr unsigned opens = 1024;     ///< opens(cell, side): a face at the domain's edge is no wall
inline constexpr unsigned add_sums = 2048;  ///< add_sums(team, tiles, depths, sums): its part of a sample
/// closes(present, cell, side): nothing mixes through its east or south face.
inline constexpr unsigned closes = 1U << 22U;
inline constexpr unsigned add_figures = 1U << 23U;  ///< add_figures(team, grid, present, figures): of its structures

/// How many cells beyond those that it updates a step needs the earliest of some hooks.
SPATE_HOST_DEVICE constexpr int reach(unsigned hooks) {
  return (hooks & (after_predict | after_faces)) != 0 ? 2 : (hooks & after_flux) != 0 ? 1 : 0;
}

}  // namespace hook

/// The grid between two steps.
template <class Scalar>
struct Present {
  const Ground<Scalar>& ground;
  const Scalar *depth, *discharge_x, *discharge_y;

  [[nodiscard]] SPATE_HOST_DEVICE double level(std::int64_t cell) const {
    return double{ground.bed[cell]} + ground.stage(cell, depth[cell]);
  }
};

/// What keeps the next step short, so that a dry run cannot step over the water that comes in it.
struct StepLimit {
  double speed;        ///< of the fastest signal, m/s
  int limited_by;      ///< as in the clock
  double rise_rate;    ///< of the water that sources add to a cell, m/s
  double sheet_speed;  ///< of the signal in thin water that runs down the steepest slope, m/s
};

template <class... Views>
struct ViewList : Views... {
  static constexpr int count = sizeof...(Views);

  /// Calls `visit(view, its place in the list)` for those that have any of some hooks.
  template <unsigned wanted, class Visit>
  SPATE_HOST_DEVICE void with(const Visit& visit) const {
    int place = 0;
    (visit_if<wanted, Views>(visit, place++), ...);
  }

 private:
  template <unsigned wanted, class View, class Visit>
  SPATE_HOST_DEVICE void visit_if(const Visit& visit, [[maybe_unused]] int place) const {
    if constexpr ((View::hooks & wanted) != 0) visit(static_cast<const View&>(*this), place);
  }
};

}  // namespace spate
