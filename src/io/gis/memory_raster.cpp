#include "io/gis/memory_raster.hpp"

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

void place(GDALDataset& dataset, const Placement& pixels, const Window& window) {
  const Point corner = position(pixels, static_cast<double>(window.column), static_cast<double>(window.row));
  Placement moved{corner.x, pixels[1], pixels[2], corner.y, pixels[4], pixels[5]};
  require_success(GDALSetGeoTransform(&dataset, moved.data()), "georeference a raster");
}

std::string take_memory_file(const std::string& path, const std::string& action) {
  vsi_l_offset size = 0;
  const std::unique_ptr<GByte, decltype(&VSIFree)> bytes(VSIGetMemFileBuffer(path.c_str(), &size, TRUE), VSIFree);
  require_success(bytes ? CE_None : CE_Failure, action);
  return {reinterpret_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)};
}

MemoryRaster::MemoryRaster(const Placement& pixels, const Window& window, double fill) {
  start_gdal();
  dataset_.reset(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
      "", static_cast<int>(window.width), static_cast<int>(window.height), 1, GDT_Float64, nullptr));
  require_success(dataset_ ? CE_None : CE_Failure, "make a raster in memory");
  place(*dataset_, pixels, window);
  require_success(dataset_->GetRasterBand(1)->SetNoDataValue(NAN), "set a raster's nodata");
  require_success(dataset_->GetRasterBand(1)->Fill(fill), "fill a raster");
}

void MemoryRaster::transfer(GDALRWFlag way, std::vector<double>& values) {
  const int width = dataset_->GetRasterXSize();
  const int height = dataset_->GetRasterYSize();
  values.resize(static_cast<std::size_t>(width) * height);
  require_success(dataset_->GetRasterBand(1)->RasterIO(way, 0, 0, width, height, values.data(), width, height,
                                                       GDT_Float64, 0, 0, nullptr),
                  "use a raster in memory");
}

std::vector<double> MemoryRaster::values() {
  std::vector<double> values;
  transfer(GF_Read, values);
  return values;
}

void MemoryRaster::set_values(std::vector<double> values) { transfer(GF_Write, values); }

}  // namespace spate::geo
