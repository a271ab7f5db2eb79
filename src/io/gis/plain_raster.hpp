// Rasters as they are stored, for a program that hands Spate its arrays and takes its maps.
#pragma once

#include <array>
#include <map>
#include <span>

#include "io/inputs.hpp"

namespace spate::geo {

struct RasterHeader {
  std::int64_t columns = 0, rows = 0;
  std::array<double, 6> placement{};  ///< GDAL's geotransform
  std::string crs;                    ///< in any form that GDAL knows, or empty
  std::string description, unit;
  std::optional<double> nodata;
  double scale = 1, offset = 0;
  std::map<std::string, std::string> attributes;  ///< such as CF's `positive`
};

/// The size, place, horizontal CRS, description and unit.
RasterHeader read_header(const FileInput& file);

/// A GeoTIFF, perhaps with a sidecar, that keeps every bit. The values are band after band of bytes, floats or doubles,
/// by their size. Refuses a CRS that is unknown.
void write_plain_raster(const FileInput& file, const RasterHeader& header, std::span<const std::byte> values,
                        std::size_t value_size);

}  // namespace spate::geo
