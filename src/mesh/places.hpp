// Users' points on the grid, and places in words.
#pragma once

#include "core/block_cache.hpp"
#include "core/messages.hpp"

namespace spate {

/// Such as "x = 4701.2, y = 4143.4".
std::string in_words(Point point);

/// A sentence that gives the grid's extent and CRS.
std::string extent_advice(const Grid& grid);

/// Refuses a point off the grid or on nodata.
Cell domain_cell(Point point, BlockCache& bed, const Origin& origin);

}  // namespace spate
