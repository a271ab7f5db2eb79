// One variable of one file as rasters in time, with what the file says of them.
#pragma once

#include "io/gis/crs.hpp"
#include "io/rain/layer_times.hpp"

namespace spate::geo {

/// A window of a layer, scaled, with NaN for nodata and for the numbers in `missing`.
using LayerReader =
    std::function<std::vector<double>(std::size_t layer, const Window& window, const std::vector<double>& missing)>;

struct RasterStack {
  FileInput file;
  std::string variable, unit;
  Window extent{};
  OGRSpatialReference crs = OGRSpatialReference();
  bool hides_crs = false;                ///< it has one, which could not be read
  double metres_in_unit = 0;             ///< of its coordinates, if the file says so apart from the CRS
  std::function<Point(Point)> pixel_at;  ///< the column and row, from the raster's corner; also beyond it
  std::vector<LayerTime> times;          ///< one for each layer
  TimeFacts facts;
  std::string time_problem;  ///< why its time axis cannot be read
  std::function<LayerReader()> open;
};

/// Through GDAL's arrays, which give a time's bounds and any order of axes.
RasterStack open_netcdf_stack(const FileInput& file, const std::string& variable);

/// GRIB, GeoTIFF and the like.
RasterStack open_band_stack(const FileInput& file, const std::string& variable);

struct StackVariable {
  std::string name, description;
};

/// The one that is wanted; or else the only one, or the only one that is named as all the rain.
std::size_t choose_variable(const std::vector<StackVariable>& variables, const std::string& wanted,
                            const FileInput& file);

/// From a file's numbers to its values.
struct Unpacking {
  double scale = 1, offset = 0;
  std::vector<double> fills;
  Range valid;

  void apply(std::vector<double>& values, const std::vector<double>& missing) const;
};

}  // namespace spate::geo
