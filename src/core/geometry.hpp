// Points and lines in the grid's coordinates: x is east and y is north, in metres.
#pragma once

#include <algorithm>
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

/// Turned by a right angle.
inline Point to_left_of(Point direction) { return {-direction.y, direction.x}; }

/// 1 if a path crosses a piece of a line from its left to its right, -1 the other way, and else 0. Of two pieces that
/// meet on the path, one counts.
inline int way_across(Point from, Point to, Point line_from, Point line_to) {
  const auto is_left = [](Point start, Point towards, Point point) {
    return cross(towards - start, point - start) > 0;
  };
  if (is_left(from, to, line_from) == is_left(from, to, line_to)) return 0;
  return static_cast<int>(is_left(line_from, line_to, from)) - static_cast<int>(is_left(line_from, line_to, to));
}

using Polyline = std::vector<Point>;

/// The least rectangle round some points. It starts out empty.
struct Box {
  Point least{INFINITY, INFINITY}, most{-INFINITY, -INFINITY};

  void include(Point point) {
    least = {std::min(least.x, point.x), std::min(least.y, point.y)};
    most = {std::max(most.x, point.x), std::max(most.y, point.y)};
  }
  [[nodiscard]] Point size() const { return most - least; }
  [[nodiscard]] Point centre() const { return 0.5 * (least + most); }
  [[nodiscard]] Box grown(double margin) const { return {least - Point{margin, margin}, most + Point{margin, margin}}; }
  [[nodiscard]] Polyline ring() const { return {least, {most.x, least.y}, most, {least.x, most.y}, least}; }
  [[nodiscard]] bool holds(Point point) const { return meets({point, point}); }
  [[nodiscard]] bool meets(const Box& other) const {
    return least.x <= other.most.x && other.least.x <= most.x && least.y <= other.most.y && other.least.y <= most.y;
  }
};

inline Box box_around(const Polyline& points, double margin) {
  Box box;
  for (const Point point : points) box.include(point);
  return box.grown(margin);
}

/// Points along the edges of a rectangle from the origin, since a straight edge may bend in another CRS.
inline Polyline outline_of(Point size) {
  constexpr int pieces = 32;
  Polyline points;
  for (int piece = 0; piece <= pieces; ++piece) {
    const Point part = (static_cast<double>(piece) / pieces) * size;
    points.insert(points.end(), {{part.x, 0}, {part.x, size.y}, {0, part.y}, {size.x, part.y}});
  }
  return points;
}

/// Polygons, each an outer ring and then its holes.
using Area = std::vector<std::vector<Polyline>>;

}  // namespace spate
