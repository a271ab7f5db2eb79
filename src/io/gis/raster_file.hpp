// One raster file as doubles in SI units, with NaN for every kind of nodata.
#pragma once

#include <array>

#include "io/gis/crs.hpp"
#include "io/gis/raster.hpp"

namespace spate::geo {

/// GDAL's geotransform.
using Placement = std::array<double, 6>;

/// The position of a column and row, counted from the raster's corner.
inline Point position(const Placement& placement, double column, double row) {
  return {placement[0] + column * placement[1] + row * placement[2],
          placement[3] + column * placement[4] + row * placement[5]};
}

/// The other way: x is the column and y the row.
inline Point pixel_at(const Placement& placement, Point point) {
  const Point across{placement[1], placement[4]};
  const Point down{placement[2], placement[5]};
  const Point from_corner = point - Point{placement[0], placement[3]};
  return {cross(from_corner, down) / cross(across, down), cross(across, from_corner) / cross(across, down)};
}

struct RasterSource {
  FileInput file;
  Window extent{};
  Placement placement{};
  OGRSpatialReference crs = OGRSpatialReference();
  std::optional<double> vertical_unit;  ///< metres in it, if the file or the options name one
  double scale = 1, offset = 0;         ///< from the file's numbers to the values
  bool is_grey_picture = false;
  std::string unit;             ///< as the file gives it
  Field read;                   ///< of a window within the extent. Throws InputError.
  std::function<void()> close;  ///< until the next read
  std::optional<PlainFile> plain_file;
  bool has_warped_tiles = false;  ///< whose last digits depend on the window that is read
};

RasterSource open_raster_file(const FileInput& file, const RasterOptions& options, Warnings& warnings);

void warn_of_undeclared_nodata(const FileInput& file, double value, Warnings& warnings);

}  // namespace spate::geo
