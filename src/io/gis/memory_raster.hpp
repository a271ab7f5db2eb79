// A window of the grid as a GDAL dataset in memory, for GDAL to warp or draw into.
#pragma once

#include "core/grid.hpp"
#include "io/gis/raster_file.hpp"

namespace spate::geo {

inline Placement placement_of(const Grid& grid) {
  return {grid.west, grid.cell_size, 0, grid.north, 0, -grid.cell_size};
}

/// Sets a dataset's position to that of a window of the pixels.
void place(GDALDataset& dataset, const Placement& pixels, const Window& window);

/// Throws std::runtime_error with GDAL's message unless the call succeeded.
void require_success(CPLErr status, const std::string& action);

/// Closing writes the rest, and before GDAL 3.7 returns no status.
void close_checked(GDALDatasetUniquePtr dataset, const std::string& action);

/// The bytes of a file under /vsimem, which is then gone.
std::string take_memory_file(const std::string& path, const std::string& action);

class MemoryRaster {
 public:
  /// It has no CRS, and NaN is its nodata.
  MemoryRaster(const Placement& pixels, const Window& window, double fill);

  GDALDataset& dataset() { return *dataset_; }
  std::vector<double> values();
  void set_values(std::vector<double> values);

 private:
  void transfer(GDALRWFlag way, std::vector<double>& values);

  GDALDatasetUniquePtr dataset_;
};

}  // namespace spate::geo
