// Bed friction.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// h^(-7/3): how Manning's friction on a discharge grows as the water thins.
template <class Real>
SPATE_HOST_DEVICE Real manning_depth_factor(Real depth) {
  const Real root = inverse_cube_root(depth);
  const Real root_squared = root * root;
  return (root_squared * root) * square(root_squared);
}

/// The share of a discharge that is left after friction: the exact backward Euler step of Xia and Liang (2018). It
/// never reverses the flow. `resistance` is the time span times g n^2 h^(-7/3).
template <class Real>
SPATE_HOST_DEVICE Real implicit_friction_factor(Real discharge_x, Real discharge_y, Real resistance) {
  const Real discharge = sqrt(square(discharge_x) + square(discharge_y));
  return Real(1) / (Real(0.5) + sqrt(mul_add(resistance, discharge, Real(0.25))));
}

}  // namespace spate
