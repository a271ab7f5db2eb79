// The running maxima, taken at every step.
#pragma once

#include "physics/hazard.hpp"
#include "step/step_data.hpp"

namespace spate {

template <class Real>
SPATE_HOST_DEVICE void raise(ScalarOf<Real>* maximum, Real value) {
  const Real old = load<Real>(maximum);
  // A GPU thread saves memory traffic by not writing; a CPU batch saves a mispredicted branch by writing.
  if (NumberTraits<Real>::lanes > 1 || any(value > old)) store(maximum, max(value, old));
}

/// `depth` and `speed_squared` are zero in a dry cell.
template <class Real, class Scalar>
SPATE_HOST_DEVICE void track_maxima(const Maxima<Scalar>& maxima, std::int64_t cell, Real depth, Real speed_squared,
                                    const StepNow<Scalar>& now) {
  const Real arrival_depth(maxima.arrival_depth);
  const auto arrives = depth >= arrival_depth && load<Real>(maxima.depth + cell) < arrival_depth;
  if (any(arrives)) {
    store(maxima.arrival_time + cell, select(arrives, Real(now.end_time), load<Real>(maxima.arrival_time + cell)));
  }
  raise(maxima.depth + cell, depth);
  raise(maxima.speed_squared + cell, speed_squared);
  raise(maxima.total_depth_squared + cell, total_depth_squared(depth, speed_squared, Real(maxima.two_over_gravity)));
}

}  // namespace spate
