// Numbers that people would choose.
#pragma once

#include <cmath>

namespace spate {

/// To 1, 2 or 5 times a power of ten.
inline double round_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value) + 1e-9));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

/// To the nearest tenth.
inline double in_tenths(double value) { return std::round(10 * value) / 10; }

}  // namespace spate
