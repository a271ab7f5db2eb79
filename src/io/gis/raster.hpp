// Rasters as fields on the grid, and the grid that a DEM gives.
#pragma once

#include <limits>
#include <memory>

#include "core/kept_blocks.hpp"
#include "io/gis/held_bytes.hpp"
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

/// Gives a list to the other processes that share a task, and returns those of all, one after another.
using JoinLists = std::function<std::vector<double>(const std::vector<double>&)>;

struct Terrain {
  Grid grid;
  Field bed;
  /// The DEM's edge that a point of the grid lies beyond, if it lies off the DEM.
  std::function<std::optional<Side>(Point)> edge_beyond;
  /// Looks for undeclared nodata in some of the DEM's pixels, while others look in the rows before and after them. It
  /// comes before the bed is used.
  std::function<void(const Window& pixels, const JoinLists& join)> find_fill_values;
  double pixel_size;  ///< of the DEM itself, m
  /// With a margin. None if the part lies off the DEM, or if that cannot be told.
  std::function<Window(const Grid& part)> pixels_under;
  std::shared_ptr<KeptBlocks> pixels;  ///< which the bed is made from
  bool may_keep_pixels;
  std::optional<PlainFile> plain_file;
};

/// The DEM's own grid if its cells are square metres; otherwise one that covers it.
Terrain open_terrain(const TerrainInput& input, Warnings& warnings);

/// Fills the nodata of a window by weighting the values round it by their distance.
std::vector<double> interpolate_nodata(std::vector<double> values, const Window& window);

/// Such as "WGS 84 / UTM zone 16N", or "no CRS".
std::string crs_name(const Grid& grid);

std::string gdal_version();

}  // namespace spate::geo
