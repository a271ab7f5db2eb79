#include "geo/memory_raster.hpp"

#include <array>
#include <cmath>

namespace spate::geo {

void require_success(CPLErr status, const std::string& action) {
  if (status != CE_None) throw std::runtime_error(fmt::format("Could not {}: {}.", action, gdal_error()));
}

void close_checked(GDALDatasetUniquePtr dataset, const std::string& action) {
  CPLErrorReset();
  dataset.reset();
  require_success(CPLGetLastErrorType() >= CE_Failure ? CE_Failure : CE_None, action);
}

void place(GDALDataset& dataset, const Grid& grid, const Window& window) {
  std::array<double, 6> placement{grid.west + static_cast<double>(window.column) * grid.cell_size,
                                  grid.cell_size,
                                  0,
                                  grid.north - static_cast<double>(window.row) * grid.cell_size,
                                  0,
                                  -grid.cell_size};
  require_success(dataset.SetGeoTransform(placement.data()), "georeference a raster");
}

MemoryRaster::MemoryRaster(const Grid& grid, const Window& window, double fill) {
  start_gdal();
  dataset_.reset(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", static_cast<int>(window.width), static_cast<int>(window.height), 1, GDT_Float64, nullptr));
  require_success(dataset_ ? CE_None : CE_Failure, "make a raster in memory");
  place(*dataset_, grid, window);
  require_success(dataset_->GetRasterBand(1)->SetNoDataValue(NAN), "set a raster's nodata");
  require_success(dataset_->GetRasterBand(1)->Fill(fill), "fill a raster");
}

std::vector<double> MemoryRaster::values() {
  const int width = dataset_->GetRasterXSize();
  const int height = dataset_->GetRasterYSize();
  std::vector<double> values(static_cast<std::size_t>(width) * height);
  require_success(dataset_->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, width, height, values.data(), width, height,
                                                       GDT_Float64, 0, 0, nullptr),
                  "read a raster in memory");
  return values;
}

}  // namespace spate::geo
