// Water at rest. Without this rule, rounding would set a level lake trembling, and it would cost as much as a flood.
#pragma once

#include "physics/state.hpp"

namespace spate {

/// Any discharge at all counts, so a wave is never stopped, however small. With `least_motion` below zero, so does
/// none.
template <Number Real>
SPATE_HOST_DEVICE auto is_moving(Real discharge_x, Real discharge_y, Real least_motion) {
  return abs(discharge_x) + abs(discharge_y) > least_motion;
}

/// Whether the level falls from one cell to the next by more than the rounding of their depths.
template <Number Real>
SPATE_HOST_DEVICE auto level_falls(Real depth, Real next_depth, Real bed_rise, int roundings = 1) {
  const Real rounding(roundings * (sizeof(ScalarOf<Real>) == 4 ? 0x1p-22 : 0x1p-51));
  return (depth - next_depth) - bed_rise > rounding * (depth + next_depth);
}

}  // namespace spate
