// A scenario's fields on the grid.
#pragma once

#include <memory>

#include "core/block_cache.hpp"
#include "io/gis/raster.hpp"

namespace spate {

/// The same field, which refuses any value out of range as it is read.
Field range_checked(Field field, const Grid& grid, Range range, const FileInput& file);

/// A number, or a raster that is range-checked.
Field open_field(const FieldInput& input, const Grid& grid, const geo::RasterOptions& options, Warnings& warnings);

/// The same field, which refuses nodata inside the domain as it is read.
Field without_gaps(Field field, std::shared_ptr<BlockCache> bed, Origin origin);

}  // namespace spate
