// The parts of a scenario that pass into the model as they are.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "physics/constants.hpp"
#include "physics/series.hpp"

namespace spate {

inline constexpr double never = std::numeric_limits<double>::infinity();

using Series = std::vector<SeriesPoint>;

inline Series constant_series(double value) { return {{0, value}}; }
inline SeriesView view(const Series& series) { return {series.data(), static_cast<int>(series.size())}; }

enum class Precision : std::uint8_t { single, twice };

inline const char* name_of(Precision precision) { return precision == Precision::single ? "single" : "double"; }

struct Numerics {
  Limiter limiter = Limiter::van_leer;
  double froude_limit = 2;
  double dry_depth = 1e-3;  ///< m
  double cfl = 0.9;
  Precision precision = Precision::single;
};

}  // namespace spate
