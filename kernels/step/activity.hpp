// Which tiles a step must compute. Water crosses one face a step, so a tile that is dry or at rest stays as it is
// unless a neighbour is live along their shared edge.
#pragma once

#include "physics/rest.hpp"
#include "step/step_data.hpp"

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

/// Whether the cells at this index, just written, may open a face in the next step. A face that was closed stays so
/// while neither of its cells changes. The first step has no length, and so tells nothing of that.
template <class Real, class Scalar>
SPATE_HOST_DEVICE auto is_live(const StepData<Scalar>& data, const StepNow<Scalar>& now, std::int64_t cell,
                               Real old_depth) {
  const Real depth = load<Real>(data.depth + now.write + cell);
  if (!data.skips_still_water || now.step == 0) return depth > Real(data.constants.dry_depth);
  return abs(depth - old_depth) > Real(0) || is_moving(load<Real>(data.discharge_x + now.write + cell),
                                                       load<Real>(data.discharge_y + now.write + cell), Real(0));
}

template <class Scalar>
SPATE_HOST_DEVICE bool may_change(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot) {
  const std::uint8_t* flags = data.wetness + now.read / tile_cells;
  if (data.always_active[slot] != 0 || (flags[slot] & wetness::anywhere) != 0) return true;
  const auto [column, row] = data.tiles.positions[slot];
  return ((flags[data.tiles.slot(column - 1, row)] & wetness::edge(Side::east)) |
          (flags[data.tiles.slot(column + 1, row)] & wetness::edge(Side::west)) |
          (flags[data.tiles.slot(column, row - 1)] & wetness::edge(Side::south)) |
          (flags[data.tiles.slot(column, row + 1)] & wetness::edge(Side::north))) != 0;
}

template <class Scalar>
SPATE_HOST_DEVICE bool needs_step(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot) {
  return data.tiles.roles[slot] != Role::ghost &&
         ((data.wetness[now.read / tile_cells + slot] & wetness::unsettled) != 0 || may_change(data, now, slot));
}

/// For a rank's own tile that needs no step. Its other copy of the flags may still say that it is unsettled.
template <class Scalar>
SPATE_HOST_DEVICE void skip_tile(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot) {
  std::uint8_t& flags = data.wetness[now.write / tile_cells + slot];
  if (flags != 0 && moves_water(now.pass)) flags = 0;
}

/// Notes what a step has left in a tile.
template <class Scalar>
SPATE_HOST_DEVICE void close_tile(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot, unsigned wet,
                                  float speed_squared) {
  if (!moves_water(now.pass)) return;
  // Heun's second stage takes in the first one's change.
  const bool changed = now.pass == Pass::second_stage ? needs_step(data, now, slot) : may_change(data, now, slot);
  data.wetness[now.write / tile_cells + slot] = static_cast<std::uint8_t>(wet | (changed ? wetness::unsettled : 0));
  data.tile_speed_squared[slot] = speed_squared;
  data.totals_stale[slot] = 1;
}

}  // namespace spate
