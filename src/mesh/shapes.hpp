// A scenario's points, lines and areas, from coordinates, CSV files or vector files.
#pragma once

#include "core/block_cache.hpp"
#include "io/gis/vectors.hpp"

namespace spate {

geo::Shapes read_shapes(const ShapeInput& input, const Grid& grid, Warnings& warnings);

Point read_one_point(const ShapeInput& input, const Grid& grid, Warnings& warnings);

/// Pieces that meet end to end are joined. Refuses more than one line, and one of no length.
Polyline read_one_line(const ShapeInput& input, const Grid& grid, Warnings& warnings);

/// The cells that the shapes' bounding box touches; empty if it is off the grid.
Window bounding_window(const geo::Shapes& shapes, const Grid& grid);

/// 1 in the cells that hold a point, that a line touches or whose centres lie in an area, and 0 elsewhere. A line's
/// cells join side to side, so they make both a tight wall and an open channel.
Field mask_of(const geo::Shapes& shapes, const Grid& grid);

/// A mask, and a window outside which it is 0.
struct Footprint {
  Field mask;
  Window box;
};

Footprint footprint_of(const geo::Shapes& shapes, const Grid& grid);

/// Calls `function` for each cell of the mask that is in the domain, until it returns false.
void for_covered_cells(const Footprint& footprint, BlockCache& bed, const std::function<bool(Cell)>& function);

struct Change {
  Footprint footprint;
  std::function<double(double)> apply;
};

/// A field with the changes made in order. Each costs only its own window. An empty field counts as nodata.
Field with_changes(Field field, const Grid& grid, std::vector<Change> changes);

}  // namespace spate
