// Measures of how dangerous a flow is.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// The square of D = h sqrt(1 + 2 Fr^2): the depth of still water that would push with the same force as the flow.
template <class Real>
SPATE_HOST_DEVICE Real total_depth_squared(Real depth, Real speed_squared, Real two_over_gravity) {
  return depth * mul_add(speed_squared, two_over_gravity, depth);
}

}  // namespace spate
