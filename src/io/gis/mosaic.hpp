// Rasters in several files: a list, a folder or an archive. GDAL's own mosaic leaves out a tile whose CRS or type
// differs from the first one's, and passes over the tiles' scales and units.
#pragma once

#include "io/gis/raster_file.hpp"

namespace spate::geo {

/// On the pixels of the finest tile. Where the entries of the list overlap, the later holds.
RasterSource open_raster(const std::vector<FileInput>& files, const RasterOptions& options, Warnings& warnings);

}  // namespace spate::geo
