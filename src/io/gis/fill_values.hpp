// Values that a DEM holds in place of nodata, without saying so. No list of them is complete, so they are known by
// their shape: one value, exactly, that ends in a cliff wherever it meets the terrain.
#pragma once

#include "io/gis/clean_raster.hpp"

namespace spate::geo {

/// Within a window of the raster's pixels. A value that no terrain could have there becomes nodata, and one that might
/// be real, such as 0, stays. Each gets a warning. Processes that `join` take whole rows of blocks each, and find the
/// same however many they are.
void find_fill_values(CleanRaster& dem, const Window& pixels, const JoinLists& join, Warnings& warnings);

}  // namespace spate::geo
