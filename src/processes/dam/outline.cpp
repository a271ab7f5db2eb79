#include "processes/dam/outline.hpp"

#include "core/lines.hpp"

namespace spate {
namespace {

/// The ring's points from one index on to another.
Polyline chain(const Polyline& ring, std::size_t from, std::size_t to) {
  Polyline part{ring[from]};
  while (from != to) part.push_back(ring[from = (from + 1) % (ring.size() - 1)]);
  return part;
}

std::size_t farthest(const Polyline& ring, Point from) {
  return std::ranges::max_element(ring, {}, [&](Point point) { return length(point - from); }) - ring.begin();
}

/// Without the points that lie on a straight stretch.
Polyline corners_of(const Polyline& line, double tolerance) {
  Polyline corners{line.front()};
  for (auto corner = line.begin(), next = corner + 2; next < line.end(); ++next) {
    const auto strays = [&](Point point) { return std::abs(project({*corner, *next}, point).left) > tolerance; };
    if (std::any_of(corner, next, strays)) corners.push_back(*(corner = next - 1));
  }
  corners.push_back(line.back());
  return corners;
}

}  // namespace

std::optional<std::pair<double, double>> equivalent_rectangle(const Polyline& ring) {
  double area = 0;
  for (std::size_t index = 1; index < ring.size(); ++index)
    area += cross(ring[index - 1] - ring[0], ring[index] - ring[0]) / 2;
  const double mean_side = length(ring) / 4;
  if (mean_side * mean_side < std::abs(area)) return std::nullopt;
  const double half_difference = std::sqrt(mean_side * mean_side - std::abs(area));
  return std::pair(mean_side - half_difference, mean_side + half_difference);
}

bool encloses(const Polyline& ring, Point point) {
  bool inside = false;
  for (std::size_t index = 1; index < ring.size(); ++index) {
    const Point from = ring[index - 1] - point;
    const Point to = ring[index] - point;
    if ((from.y > 0) != (to.y > 0) && (cross(from, to) > 0) == (to.y > 0)) inside = !inside;
  }
  return inside;
}

Polyline centre_line(const Polyline& ring, double width) {
  const std::size_t last = farthest(ring, ring[farthest(ring, ring[0])]);
  const std::size_t first = farthest(ring, ring[last]);
  const Polyline side = chain(ring, first, last);
  const Polyline other_side = chain(ring, last, first);
  // Each side takes in a blunt end, so the line is drawn without its last stretches and then run on straight.
  const double margin = std::min(1.25 * width, 0.4 * length(side));
  constexpr int pieces = 200;
  Polyline middle;
  for (int piece = 0; piece <= pieces; ++piece) {
    const Point here = station_at(side, margin + (length(side) - 2 * margin) * piece / pieces).point;
    middle.push_back(0.5 * (here + station_at(other_side, project(other_side, here).along).point));
  }
  const double whole = length(middle);
  const auto run_on = [&](Point end, Point inner, Point tip) {
    const Point direction = (1 / length(end - inner)) * (end - inner);
    return end + std::max(dot(tip - end, direction), 0.0) * direction;
  };
  if (whole == 0) return {side.front(), side.back()};
  const double baseline = std::min(width, whole / 2) + 1e-3 * whole;
  const Point start = run_on(middle.front(), station_at(middle, baseline).point, side.front());
  const Point end = run_on(middle.back(), station_at(middle, whole - baseline).point, side.back());
  middle.insert(middle.begin(), start);
  middle.push_back(end);
  return corners_of(middle, 1e-3 * width);
}

}  // namespace spate
