// Rasters as fields on the grid, and the grid that a DEM gives.
#pragma once

#include <limits>

#include "core/grid.hpp"
#include "io/inputs.hpp"

namespace spate::geo {

enum class RasterContent : std::uint8_t {
  other,
  length,  ///< converted from the unit that the file declares
  height,  ///< a length that the file may count downwards
};

struct RasterOptions {
  RasterContent content = RasterContent::other;
  // These two hold whatever the file declares.
  std::optional<double> vertical_unit;  ///< m
  std::optional<bool> counts_down;
  std::vector<double> nodata;  ///< beside the file's own
  bool blend = true;           ///< average or interpolate; otherwise take the nearest value
  bool from_any_part = false;  ///< without blending: take the commonest value under a cell, wherever it lies
  double nodata_as = std::numeric_limits<double>::quiet_NaN();
};

/// Reads by window, and warps where the raster's cells are not the grid's. One with no CRS is taken to be in the
/// grid's. The field adds to `warnings` as it is read, so they must outlive it.
Field open_field(const FileInput& file, const Grid& grid, const RasterOptions& options, Warnings& warnings);

struct Terrain {
  Grid grid;
  Field bed;
  /// The DEM's edge that a point of the grid lies beyond, if it lies off the DEM.
  std::function<std::optional<Side>(Point)> edge_beyond;
  /// Looks for undeclared nodata under a part of the grid. It reads all of that, and comes before the bed is used.
  std::function<void(const Grid& part)> find_fill_values;
  double pixel_size;  ///< of the DEM itself, m
};

/// The DEM's own grid if its cells are square metres; otherwise one that covers it.
Terrain open_terrain(const TerrainInput& input, Warnings& warnings);

/// Fills the nodata of a window by weighting the values round it by their distance.
std::vector<double> interpolate_nodata(std::vector<double> values, const Window& window);

/// Such as "WGS 84 / UTM zone 16N", or "no CRS".
std::string crs_name(const Grid& grid);

std::string gdal_version();

}  // namespace spate::geo
