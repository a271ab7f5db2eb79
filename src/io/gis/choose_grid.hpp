// The grid for a DEM: square cells, north up, in true metres.
#pragma once

#include "io/gis/clean_raster.hpp"

namespace spate::geo {

/// With the size of the DEM's own pixels.
std::pair<Grid, double> choose_grid(CleanRaster& dem, const TerrainInput& input, Warnings& warnings);

}  // namespace spate::geo
