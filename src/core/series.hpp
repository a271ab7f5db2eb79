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

/// Its value at t = 0, for ever.
inline Series held_at_start(const Series& series) {
  return series.empty() ? series : constant_series(view(series).at(0));
}

/// From t = 0 to `end`. Zero if it is empty.
inline double total_until(const Series& series, double end) {
  return series.empty() ? 0 : view(series).mean(0, end) * end;
}

/// The time after which it only falls or stays.
inline double last_rise(const Series& series) {
  for (std::size_t index = series.size(); index > 1; --index) {
    if (series[index - 1].value > series[index - 2].value) return series[index - 1].time;
  }
  return 0;
}

}  // namespace spate
