// GDAL reads a word in an ASCII grid as zero, and may pass over a missing or extra value. Both would bend the terrain.
#pragma once

#include "geo/gdal_support.hpp"

namespace spate::geo {

/// Refuses an ASCII grid unless it holds just one number for each cell. Any other format passes.
void check_ascii_grid(GDALDataset& dataset, const FileInput& file);

}  // namespace spate::geo
