// What the ground takes of the water on it. Depths are in m.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// The depth that ponded ground takes in a step, by Green and Ampt (1911): at the rate K (1 + suction / F), once it has
/// taken the depth F. `seepage` is K dt, and `suction` includes the deficit. The rate is that at the step's mean F
/// (Li, Stevens and Simons 1976), which is of second order and holds from F = 0 on.
SPATE_HOST_DEVICE double green_ampt_depth(double seepage, double suction, double taken) {
  const double half_slope = taken - 0.5 * seepage;
  const double pull = 2 * seepage * (taken + suction);
  const double root = sqrt(square(half_slope) + pull);
  return half_slope > 0 ? pull / (root + half_slope) : root - half_slope;
}

/// Whether that is at least `depth`, without the root.
SPATE_HOST_DEVICE bool green_ampt_takes(double depth, double seepage, double suction, double taken) {
  const double mean_taken = taken + 0.5 * depth;
  return depth * mean_taken <= seepage * (mean_taken + suction);
}

/// The part of some more rain that runs off, after `before` has fallen (Soil Conservation Service 1972).
SPATE_HOST_DEVICE double curve_number_runoff(double number, double before, double rain) {
  const double retention = 0.254 * (100 - number) / number;
  if (retention <= 0) return rain;
  const auto runoff = [&](double total) {
    const double excess = total - 0.2 * retention;
    return excess > 0 ? square(excess) / (excess + retention) : 0;
  };
  return min(positive_part(runoff(before + rain) - runoff(before)), rain);
}

/// Whether that is surely nothing, without a division.
SPATE_HOST_DEVICE bool curve_number_takes(double number, double before, double rain) {
  return (before + rain) * number < 0.05079 * (100 - number);
}

}  // namespace spate
