// Points, lines and areas in the grid's coordinates, and areas on the grid.
#pragma once

#include "core/grid.hpp"
#include "io/tables/point_table.hpp"

namespace spate::geo {

struct Shapes {
  std::vector<NamedPoint> points;
  std::vector<Polyline> lines;
  Area area;
  std::vector<std::vector<double>> heights;  ///< of the lines' points, from add_geometry; empty where they have none

  template <class Self, class Function>
  static void for_points(Self& shapes, const Function& function) {
    for (auto& named : shapes.points) function(named.point);
    for (auto& line : shapes.lines) std::ranges::for_each(line, function);
    for (auto& polygon : shapes.area) {
      for (auto& ring : polygon) std::ranges::for_each(ring, function);
    }
  }

  [[nodiscard]] bool empty() const { return points.empty() && lines.empty() && area.empty(); }

  [[nodiscard]] Box box() const {
    Box found;
    for_points(*this, [&](Point point) { found.include(point); });
    return found;
  }
};

/// The shapes of the input's kind in its file; refuses one that has none. A closed line serves as an area, and an
/// area's outline as a line.
Shapes read_vectors(const ShapeInput& input, const FileInput& file, const Grid& grid, Warnings& warnings);

/// The same from well-known text, and not yet on the grid. `crs` is set if the text names one.
Shapes parse_geometries(const std::vector<NamedGeometry>& geometries, ShapeKind kind, std::string& crs);

/// From a .prj file beside it, as WKT; or empty.
std::string crs_beside(const FileInput& file);

void move_to_grid(Shapes& shapes, const std::string& crs, const Grid& grid, const Origin& origin, Warnings& warnings);

/// 1 in the cells whose centres lie in the area, and 0 elsewhere.
Field area_mask(const Grid& grid, const Area& area);

}  // namespace spate::geo
