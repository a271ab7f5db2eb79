// Which tiles a step must compute. Water crosses one face a step, so a tile that is dry or at rest stays as it is
// unless a neighbour is live along their shared edge.
#pragma once

#include "physics/constants.hpp"
#include "physics/rest.hpp"
#include "step/clock.hpp"
#include "step/fields.hpp"
#include "step/tiles.hpp"

namespace spate {

/// Where a tile has live cells.
namespace wetness {

SPATE_HOST_DEVICE constexpr unsigned edge(Side side) { return 1U << static_cast<unsigned>(side); }
inline constexpr unsigned anywhere = 16;
inline constexpr unsigned everywhere = 31;
/// The two copies of the tile may differ: it needs one more step before it can be skipped.
inline constexpr unsigned unsettled = 32;

SPATE_HOST_DEVICE constexpr unsigned of_live_cell(int column, int row) {
  return anywhere | (column == 0 ? edge(Side::west) : 0) | (column == tile_size - 1 ? edge(Side::east) : 0) |
         (row == 0 ? edge(Side::north) : 0) | (row == tile_size - 1 ? edge(Side::south) : 0);
}

}  // namespace wetness

struct TileTotals {
  double depth, solute;            ///< sums over the cells
  double lost_depth, lost_solute;  ///< into the ground, over the run so far
};

enum class Totals : std::uint8_t {
  untouched,  ///< the tile has never held water, and all its fields but the ground are zero
  stale,
  fresh,
};

/// By slot.
struct Activity {
  std::uint8_t* wetness;  ///< in two copies, like the water
  const std::uint8_t* always_active;
  const std::uint16_t* domain_cells;
  float* speed_squared;
  TileTotals* totals;
  Totals* totals_state;
  const std::uint8_t* near_items;  ///< a process has a cell that a step of the tile must visit
  const int* slots_near_items;     ///< how many such tiles there are, and then their slots
};

/// Whether the cells at this index, just written, may open a face in the next step. A face that was closed stays so
/// while neither of its cells changes. The first step has no length, and so tells nothing of that.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE auto is_live(const Water<Scalar>& water, const Constants<Scalar>& constants,
                               const StepNow<Scalar>& now, std::int64_t cell, Real old_depth) {
  const Real depth = load<Real>(water.depth + now.write + cell);
  if (!constants.skips_still_water || now.step == 0) return depth > Real(constants.dry_depth);
  return abs(depth - old_depth) > Real(0) || is_moving(load<Real>(water.discharge_x + now.write + cell),
                                                       load<Real>(water.discharge_y + now.write + cell), Real(0));
}

template <class Scalar>
SPATE_HOST_DEVICE bool may_change(const TileGrid& tiles, const Activity& activity, const StepNow<Scalar>& now,
                                  int slot) {
  const std::uint8_t* flags = activity.wetness + now.read / tile_cells;
  if (activity.always_active[slot] != 0 || (flags[slot] & wetness::anywhere) != 0) return true;
  const auto [column, row] = tiles.positions[slot];
  return ((flags[tiles.slot(column - 1, row)] & wetness::edge(Side::east)) |
          (flags[tiles.slot(column + 1, row)] & wetness::edge(Side::west)) |
          (flags[tiles.slot(column, row - 1)] & wetness::edge(Side::south)) |
          (flags[tiles.slot(column, row + 1)] & wetness::edge(Side::north))) != 0;
}

template <class Scalar>
SPATE_HOST_DEVICE bool needs_step(const TileGrid& tiles, const Activity& activity, const StepNow<Scalar>& now,
                                  int slot) {
  return tiles.roles[slot] != Role::ghost &&
         ((activity.wetness[now.read / tile_cells + slot] & wetness::unsettled) != 0 ||
          may_change(tiles, activity, now, slot));
}

/// For a rank's own tile that needs no step. Its other copy of the flags may still say that it is unsettled.
template <class Scalar>
SPATE_HOST_DEVICE void skip_tile(const Activity& activity, const StepNow<Scalar>& now, int slot) {
  std::uint8_t& flags = activity.wetness[now.write / tile_cells + slot];
  if (flags != 0 && moves_water(now.pass)) flags = 0;
}

/// Notes what a step has left in a tile.
template <class Scalar>
SPATE_HOST_DEVICE void close_tile(const TileGrid& tiles, const Activity& activity, const StepNow<Scalar>& now, int slot,
                                  unsigned wet, float speed_squared) {
  if (!moves_water(now.pass)) return;
  // Heun's second stage takes in the first one's change.
  const bool changed =
      now.pass == Pass::second_stage ? needs_step(tiles, activity, now, slot) : may_change(tiles, activity, now, slot);
  activity.wetness[now.write / tile_cells + slot] = static_cast<std::uint8_t>(wet | (changed ? wetness::unsettled : 0));
  activity.speed_squared[slot] = speed_squared;
  activity.totals_state[slot] = Totals::stale;
}

}  // namespace spate
