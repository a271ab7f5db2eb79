// Lines on the grid.
#pragma once

#include "core/faces.hpp"
#include "core/series.hpp"

namespace spate {

double length(const Polyline& line);

/// The point at a distance along a line, and the line's direction there. Beyond its ends the line runs straight on.
struct Station {
  Point point;
  Point direction;  ///< of length one
};
Station station_at(const Polyline& line, double distance);

/// The nearest point of a line, as its distance along the line, and how far to the left of it `point` lies.
struct Projection {
  double along, left;
};
Projection project(const Polyline& line, Point point);

/// Values at the line's points, by their distance along it.
Series along_line(const Polyline& line, const std::vector<double>& values);

/// Longer by `distance` at each end.
Polyline extended(const Polyline& line, double distance);

/// Moved to the left, as seen at its middle.
Polyline shifted(Polyline line, double to_left);

/// The faces between two cells whose centres the line separates, each as a face of the cell on the line's left. One of
/// the two may lie just off the grid. No water can cross the line but through one of them.
std::vector<Face> crossed_faces(const Grid& grid, const Polyline& line);

/// The cells that a line passes through. Each shares a side with the next.
std::vector<Cell> touched_cells(const Grid& grid, const Polyline& line);

}  // namespace spate
