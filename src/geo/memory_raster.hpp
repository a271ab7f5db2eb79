// A window of the grid as a GDAL dataset in memory, for GDAL to warp or draw into.
#pragma once

#include "geo/gdal_support.hpp"
#include "model/grid.hpp"

namespace spate::geo {

/// Sets a dataset's position to that of a window of the grid.
void place(GDALDataset& dataset, const Grid& grid, const Window& window);

/// Throws std::runtime_error with GDAL's message unless the call succeeded.
void require_success(CPLErr status, const std::string& action);

/// Closing writes the rest, and before GDAL 3.7 returns no status.
void close_checked(GDALDatasetUniquePtr dataset, const std::string& action);

class MemoryRaster {
 public:
  /// It has no CRS, and NaN is its nodata.
  MemoryRaster(const Grid& grid, const Window& window, double fill);

  GDALDataset& dataset() { return *dataset_; }
  std::vector<double> values();

 private:
  GDALDatasetUniquePtr dataset_;
};

}  // namespace spate::geo
