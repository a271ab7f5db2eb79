// A value that varies in time: linear between its points, and constant before the first and after the last.
#pragma once

#include "physics/number.hpp"

namespace spate {

struct SeriesPoint {
  double time;  ///< s
  double value;
  bool operator==(const SeriesPoint&) const = default;
};

/// Times never decrease; two points at one time are a jump. No points means zero.
struct SeriesView {
  const SeriesPoint* points = nullptr;
  int count = 0;

  [[nodiscard]] SPATE_HOST_DEVICE double at(double time) const { return on_segment(first_after(time), time); }

  /// The exact mean, so that the volume let in does not depend on the time steps.
  [[nodiscard]] SPATE_HOST_DEVICE double mean(double from, double to) const {
    int next = first_after(from);
    if (next == count || points[next].time >= to) return on_segment(next, 0.5 * (from + to));
    double integral = 0;
    for (double start = from; start < to; ++next) {
      const double end = next < count ? min(points[next].time, to) : to;
      if (end > start) integral += (end - start) * on_segment(next, 0.5 * (start + end));
      start = end;
    }
    return integral / (to - from);
  }

  [[nodiscard]] SPATE_HOST_DEVICE double peak(double from, double to) const {
    double highest = max(at(from), at(to));
    for (int next = first_after(from); next < count && points[next].time <= to; ++next) {
      highest = max(highest, points[next].value);
    }
    return highest;
  }

 private:
  [[nodiscard]] SPATE_HOST_DEVICE int first_after(double time) const {
    int begin = 0;
    for (int end = count; begin < end;) {
      const int middle = begin + (end - begin) / 2;
      if (points[middle].time > time) {
        end = middle;
      } else {
        begin = middle + 1;
      }
    }
    return begin;
  }

  [[nodiscard]] SPATE_HOST_DEVICE double on_segment(int next, double time) const {
    if (count == 0) return 0;
    if (next == 0) return points[0].value;
    if (next == count) return points[count - 1].value;
    const SeriesPoint& before = points[next - 1];
    const SeriesPoint& after = points[next];
    return before.value + (after.value - before.value) * (time - before.time) / (after.time - before.time);
  }
};

}  // namespace spate
