// The width of the numbers that a run computes with.
#pragma once

#include <cstdint>

namespace spate {

enum class Precision : std::uint8_t { float32, float64 };

inline double rounded_to(Precision precision, double value) {
  return precision == Precision::float32 ? static_cast<float>(value) : value;
}

inline const char* name_of(Precision precision) { return precision == Precision::float32 ? "single" : "double"; }

}  // namespace spate
