// Vector files in the grid's coordinates, and areas on the grid.
#pragma once

#include "model/grid.hpp"
#include "scenario/scenario.hpp"

namespace spate::geo {

struct Shapes {
  std::vector<NamedPoint> points;
  std::vector<Polyline> lines;
  Area area;
};

/// The shapes of one kind; refuses a file that has none. A closed line serves as an area, and an area's outline as a
/// line.
Shapes read_vectors(const FileInput& file, ShapeKind kind, const std::string& grid_crs, Warnings& warnings);

/// From longitude and latitude in WGS 84.
void from_degrees(std::vector<NamedPoint>& points, const std::string& grid_crs, const Origin& origin);

/// 1 in the cells whose centres lie in the area, and 0 elsewhere.
Field area_mask(const Grid& grid, const Area& area);

}  // namespace spate::geo
