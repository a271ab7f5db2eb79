// The stability limit of the time step.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// The square of the speed that limits a cell's time step, dt = cfl dx / speed, in m2/s2.
///
/// It is the unsplit CFL condition, |u| + |v| + 2c, widened by `fall`: how far the cell's bed stands above the water
/// beside it. A film at rest on a steep slope has slow waves, but would gain many cells of travel in one long step.
template <Number Real>
SPATE_HOST_DEVICE Real signal_speed_squared(Real depth, Real velocity_x, Real velocity_y, Real fall, Real gravity) {
  const Real waves = mul_add(Real(2), sqrt(gravity * depth), abs(velocity_x) + abs(velocity_y));
  return mul_add(waves, waves, gravity * fall);
}

}  // namespace spate
