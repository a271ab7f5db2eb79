// A value that varies in time.
#pragma once

#include <limits>
#include <vector>

#include "physics/series.hpp"

namespace spate {

inline constexpr double never = std::numeric_limits<double>::infinity();

using Series = std::vector<SeriesPoint>;

inline Series constant_series(double value) { return {{0, value}}; }
inline SeriesView view(const Series& series) { return {series.data(), static_cast<int>(series.size())}; }

}  // namespace spate
