// Writes a map.
#pragma once

#include <filesystem>

#include "io/packed_blocks.hpp"

namespace spate::geo {

inline constexpr double map_nodata = -9999;

/// A compressed, tiled Float32 GeoTIFF on the grid. The field is asked for each block once. A CRS that GeoTIFF has no
/// keys for goes into a sidecar, the path with ".aux.xml" added.
void write_geotiff(const std::filesystem::path& path, const Grid& grid, const PackedField& field,
                   const std::string& description, const std::string& unit);

/// The grid that such a map was written on.
Grid grid_of_map(const std::filesystem::path& path);

/// Quickly, and so perhaps also some that have none.
std::vector<Window> blocks_with_data(const std::filesystem::path& path);

/// Its values, with NaN for nodata.
Field open_map(const std::filesystem::path& path);

}  // namespace spate::geo
