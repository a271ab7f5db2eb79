// The running maxima, taken at every step.
#pragma once

#include "physics/constants.hpp"
#include "step/clock.hpp"
#include "step/fields.hpp"

namespace spate {

template <Number Real>
SPATE_HOST_DEVICE void raise(ScalarOf<Real>* maximum, Real value) {
  const Real old = load<Real>(maximum);
  // A GPU thread saves memory traffic by not writing; a CPU batch saves a mispredicted branch by writing.
  if constexpr (NumberTraits<Real>::lanes > 1) {
    store(maximum, max(value, old));
  } else if (value > old) {
    store(maximum, value);
  }
}

/// `depth` and `speed_squared` are zero in a dry cell.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE void track_maxima(const Maxima<Scalar>& maxima, std::int64_t cell, Real depth, Real speed_squared,
                                    const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  const Real deepest = load<Real>(maxima.depth + cell);
  const auto note_arrival = [&](Scalar* time, Real needed) SPATE_INLINE {
    const auto arrives = depth >= needed && deepest < needed;
    if (any(arrives)) store(time + cell, select(arrives, Real(now.end_time), load<Real>(time + cell)));
  };
  note_arrival(maxima.arrival_time, Real(constants.arrival_depth));
  // As in `raise`, only a GPU thread gains by asking first.
  if (NumberTraits<Real>::lanes > 1 || any(depth > deepest))
    note_arrival(maxima.wave_arrival_time, load<Real>(maxima.base_depth + cell) + Real(constants.arrival_rise));
  raise(maxima.depth + cell, depth);
  raise(maxima.speed_squared + cell, speed_squared);
  raise(maxima.total_depth_squared + cell, total_depth_squared(depth, speed_squared, Real(constants.two_over_gravity)));
}

/// The maps that a run asks for. Before track_maxima; every value is zero in a dry cell.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE void track_optional_maxima(const Maxima<Scalar>& maxima, std::int64_t cell,
                                             const CellFlow<Real>& flow, const Constants<Scalar>& constants,
                                             const StepNow<Scalar>& now) {
  const Real depth = flow.depth;
  int index = 0;
  for_each_peak_map([&](const char* /*name*/, const Output& /*output*/, const auto& formula) SPATE_INLINE {
    Scalar* peak = maxima.peaks[index++];
    if (peak != nullptr) raise(peak + cell, select(depth > Real(0), formula(flow), Real(0)));
  });
  if (maxima.time_of_max_depth != nullptr) {
    Scalar* time = maxima.time_of_max_depth + cell;
    store(time, select(depth > load<Real>(maxima.depth + cell), Real(now.end_time), load<Real>(time)));
  }
  if (maxima.duration != nullptr) {
    const auto flooded = depth >= Real(constants.arrival_depth);
    store(maxima.duration + cell,
          add_with_carry(load<Real>(maxima.duration + cell), select(flooded, Real(now.step), Real(0)),
                         maxima.duration_carry + cell));
  }
}

}  // namespace spate
