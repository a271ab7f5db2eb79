// Breaches drawn from the scatter of past failures about the regressions.
#pragma once

#include <cstdint>
#include <vector>

namespace spate {

struct BreachSample {
  double width_factor, duration_factor;
};

/// A Latin hypercube (McKay et al. 1979) of two independent log-normal factors, cut at two standard deviations. A seed
/// gives the same on any machine.
std::vector<BreachSample> draw_breaches(int count, std::uint64_t seed);

}  // namespace spate
