// Measures of how dangerous a flow is.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// The square of D = h sqrt(1 + 2 Fr^2): the depth of still water that would push with the same force as the flow.
template <Number Real>
SPATE_HOST_DEVICE Real total_depth_squared(Real depth, Real speed_squared, Real two_over_gravity) {
  return depth * mul_add(speed_squared, two_over_gravity, depth);
}

/// The flood hazard class of the Australian Institute for Disaster Resilience (2017), 1 to 6.
template <Number Real>
SPATE_HOST_DEVICE Real aidr_class(Real depth, Real speed) {
  // Each class's limits lie within the next one's, so the class is one more than the number that are passed.
  const auto passes = [&](double product_limit, double depth_limit, double speed_limit) SPATE_INLINE {
    return select(depth * speed > Real(product_limit) || depth > Real(depth_limit) || speed > Real(speed_limit),
                  Real(1), Real(0));
  };
  return Real(1) + passes(0.3, 0.3, 2) + passes(0.6, 0.5, 2) + passes(0.6, 1.2, 2) + passes(1, 2, 2) + passes(4, 4, 4);
}

/// The hazard rating of Defra's FD2320, with its debris factor.
template <Number Real>
SPATE_HOST_DEVICE Real defra_rating(Real depth, Real speed) {
  return mul_add(depth, speed + Real(0.5), select(depth > Real(0.25), Real(1), Real(0.5)));
}

}  // namespace spate
