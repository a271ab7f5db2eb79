// Points and lines in the grid's coordinates: x is east and y is north, in metres.
#pragma once

#include <cmath>
#include <vector>

namespace spate {

struct Point {
  double x, y;
  bool operator==(const Point&) const = default;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double length(Point vector) { return std::hypot(vector.x, vector.y); }
/// Positive if `b` points to the left of `a`.
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

using Polyline = std::vector<Point>;

/// Polygons, each an outer ring and then its holes.
using Area = std::vector<std::vector<Polyline>>;

}  // namespace spate
