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

/// The maps that a run asks for. Before track_maxima; every value is zero in a dry cell.
template <class Real, class Scalar>
SPATE_HOST_DEVICE void track_optional_maxima(const StepData<Scalar>& data, std::int64_t cell, Real depth,
                                             Real speed_squared, Real signal_speed_squared,
                                             const StepNow<Scalar>& now) {
  const Maxima<Scalar>& maxima = data.maxima;
  const auto if_wet = [&](Real value) SPATE_INLINE { return select(depth > Real(0), value, Real(0)); };
  const Real speed = sqrt(speed_squared);
  if (maxima.discharge_squared != nullptr) raise(maxima.discharge_squared + cell, square(depth) * speed_squared);
  if (maxima.aidr_class != nullptr) raise(maxima.aidr_class + cell, if_wet(aidr_class(depth, speed)));
  if (maxima.defra_rating != nullptr) raise(maxima.defra_rating + cell, if_wet(defra_rating(depth, speed)));
  if (maxima.signal_speed_squared != nullptr) raise(maxima.signal_speed_squared + cell, signal_speed_squared);
  if (maxima.concentration != nullptr)
    raise(maxima.concentration + cell, if_wet(load<Real>(data.concentration + now.write + cell)));
  if (maxima.time_of_max_depth != nullptr) {
    Scalar* time = maxima.time_of_max_depth + cell;
    store(time, select(depth > load<Real>(maxima.depth + cell), Real(now.end_time), load<Real>(time)));
  }
  if (maxima.duration != nullptr) {
    const auto flooded = depth >= Real(maxima.arrival_depth);
    store(maxima.duration + cell,
          add_with_carry(load<Real>(maxima.duration + cell), select(flooded, Real(now.step), Real(0)),
                         maxima.duration_carry + cell));
  }
}

}  // namespace spate
