// How much of each cell a polygon or a line takes up, exactly.
#pragma once

#include "core/grid.hpp"

namespace spate {

/// An outer ring and then its holes, each in either direction.
using Polygon = std::vector<Polyline>;

double area_of(const Polygon& polygon);

using CellShare = std::function<void(Cell cell, double amount)>;

/// With the area in m2, row by row, for the cells of the grid that have any.
void for_covered_areas(const Grid& grid, const Polygon& polygon, const CellShare& visit);

/// Cuts a line at the cells' sides. Pieces off the grid are left out.
void for_line_pieces(const Grid& grid, const Polyline& line,
                     const std::function<void(Cell, Point from, Point to)>& visit);

}  // namespace spate
