#include "core/lines.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace spate {
namespace {

double distance_between(Point a, Point b) { return length(b - a); }

/// Calls `function(k, floor(y))` wherever the segment crosses x = k, for whole k from 0 up to `count`.
template <class Function>
void for_crossings(Point from, Point to, std::int64_t count, const Function& function) {
  const auto index_above = [&](double x) {
    return static_cast<std::int64_t>(std::clamp(std::ceil(x), 0.0, static_cast<double>(count)));
  };
  for (std::int64_t k = index_above(std::min(from.x, to.x)); k < index_above(std::max(from.x, to.x)); ++k) {
    const double y = from.y + (to.y - from.y) * (static_cast<double>(k) - from.x) / (to.x - from.x);
    function(k, static_cast<std::int64_t>(std::clamp(std::floor(y), -2.0, 1e15)));
  }
}

}  // namespace

double length(const Polyline& line) {
  double total = 0;
  for (std::size_t index = 1; index < line.size(); ++index) total += distance_between(line[index - 1], line[index]);
  return total;
}

Station station_at(const Polyline& line, double distance) {
  Station station{line.front(), {1, 0}};
  for (std::size_t index = 1; index < line.size(); ++index) {
    const double piece = distance_between(line[index - 1], line[index]);
    if (piece == 0) continue;
    station.direction = (1 / piece) * (line[index] - line[index - 1]);
    station.point = line[index - 1] + distance * station.direction;
    distance -= piece;
    if (distance <= 0) break;
  }
  return station;
}

Projection project(const Polyline& line, Point point) {
  Projection nearest{0, distance_between(line.front(), point)};
  double start = 0;
  for (std::size_t index = 1; index < line.size(); ++index) {
    const double piece = distance_between(line[index - 1], line[index]);
    if (piece == 0) continue;
    const Point direction = (1 / piece) * (line[index] - line[index - 1]);
    const double along = std::clamp(dot(point - line[index - 1], direction), 0.0, piece);
    const double away = distance_between(line[index - 1] + along * direction, point);
    if (away <= std::abs(nearest.left))
      nearest = {start + along, std::copysign(away, cross(direction, point - line[index - 1]))};
    start += piece;
  }
  return nearest;
}

Series along_line(const Polyline& line, const std::vector<double>& values) {
  Series series{{0, values.front()}};
  for (std::size_t index = 1; index < line.size(); ++index)
    series.push_back({series.back().time + distance_between(line[index - 1], line[index]), values[index]});
  return series;
}

Polyline extended(const Polyline& line, double distance) {
  Polyline longer = line;
  longer.front() = station_at(line, -distance).point;
  longer.back() = station_at(line, length(line) + distance).point;
  return longer;
}

Polyline shifted(Polyline line, double to_left) {
  const Point step = to_left * to_left_of(station_at(line, length(line) / 2).direction);
  for (Point& point : line) point = point + step;
  return line;
}

std::vector<Face> crossed_faces(const Grid& grid, const Polyline& line) {
  // In cells, with the centres at whole numbers. The uneven nudge takes a line drawn through centres off them.
  const auto in_cells = [&](Point point) {
    return Point{(point.x - grid.west) / grid.cell_size - 0.5 + 1.3e-6,
                 (grid.north - point.y) / grid.cell_size - 0.5 + 3.1e-6};
  };
  std::map<Face, int> crossings;  // east and south faces; positive where that cell is on the left
  for (std::size_t index = 1; index < line.size(); ++index) {
    const Point from = in_cells(line[index - 1]);
    const Point to = in_cells(line[index]);
    for_crossings(from, to, grid.columns, [&](std::int64_t column, std::int64_t row) {
      crossings[{{column, row}, Side::south}] += to.x > from.x ? 1 : -1;
    });
    for_crossings({from.y, from.x}, {to.y, to.x}, grid.rows, [&](std::int64_t row, std::int64_t column) {
      crossings[{{column, row}, Side::east}] += to.y < from.y ? 1 : -1;
    });
  }
  std::vector<Face> faces;
  for (const auto& [face, count] : crossings) {
    if (count != 0 && (grid.whole().contains(face.cell) || grid.whole().contains(beyond(face))))
      faces.push_back(count > 0 ? face : reversed(face));
  }
  return faces;
}

std::vector<Cell> touched_cells(const Grid& grid, const Polyline& line) {
  // The cells' corners are the centres of a grid half a cell aside. Each face crossed there is a side crossed here.
  const double half = grid.cell_size / 2;
  const Grid corners{grid.columns + 1, grid.rows + 1, grid.west - half, grid.north + half, grid.cell_size, ""};
  // A line on a cell's side takes the cell to its east or south, but on those edges of the grid the cell inside.
  const auto inside = [&, margin = 1e-4 * grid.cell_size](Point point) {
    return Point{std::abs(point.x - grid.east()) < margin ? grid.east() - margin : point.x,
                 std::abs(point.y - grid.south()) < margin ? grid.south() + margin : point.y};
  };
  std::set<Cell> cells;
  for (std::size_t index = 0; index < line.size(); ++index) {
    if (const std::optional<Cell> cell = grid.cell_at(line[index])) cells.insert(*cell);
    for (const Face& crossed : crossed_faces(corners, {inside(line[index > 0 ? index - 1 : 0]), inside(line[index])})) {
      const Face face = is_high(crossed.side) ? crossed : reversed(crossed);
      cells.insert({face.cell, beyond({face.cell, face.side == Side::east ? Side::north : Side::west})});
    }
  }
  std::erase_if(cells, [&](const Cell& cell) { return !grid.whole().contains(cell); });
  return {cells.begin(), cells.end()};
}

}  // namespace spate
