// Users' points on the grid, and places in words.
#pragma once

#include "core/block_cache.hpp"
#include "io/inputs.hpp"
#include "mesh/subgrid/subgrid.hpp"

namespace spate {

/// Such as "x = 4701.2, y = 4143.4".
std::string in_words(Point point);

/// A sentence that gives the grid's extent and CRS.
std::string extent_advice(const Grid& grid);

/// Refuses a point off the grid or on nodata.
Cell domain_cell(Point point, BlockCache& bed, const Origin& origin);

/// Refuses a pixel that no cell owns.
Cell owning_cell(Subgrid& subgrid, Cell pixel, const TerrainInput& terrain);

}  // namespace spate
