// The grid for a DEM: square cells, north up, in true metres.
#pragma once

#include "io/gis/clean_raster.hpp"

namespace spate::geo {

Grid choose_grid(CleanRaster& dem, const TerrainInput& input, Warnings& warnings);

}  // namespace spate::geo
