#include "io/gis/clean_raster.hpp"

#include <cmath>
#include <utility>

#include "io/gis/memory_raster.hpp"

namespace spate::geo {

class CleanRaster::Band final : public GDALRasterBand {
 public:
  explicit Band(CleanRaster& raster) : raster_(&raster) {
    poDS = &raster;
    nBand = 1;
    eDataType = GDT_Float64;
    nBlockXSize = nBlockYSize = block_size;
  }

  double GetNoDataValue(int* success) override {
    if (success != nullptr) *success = 1;
    return NAN;
  }

 protected:
  CPLErr IReadBlock(int column, int row, void* values) override {
    try {
      std::ranges::copy(raster_->read({column * block_size, row * block_size, block_size, block_size}),
                        static_cast<double*>(values));
      return CE_None;
    } catch (const InputError&) {
      raster_->read_error_ = std::current_exception();
      return CE_Failure;
    }
  }

 private:
  CleanRaster* raster_;
};

CleanRaster::CleanRaster(RasterSource source, double nodata_as) : source_(std::move(source)), nodata_as_(nodata_as) {
  nRasterXSize = static_cast<int>(source_.extent.width);
  nRasterYSize = static_cast<int>(source_.extent.height);
  SetBand(1, new Band(*this));  // owned by the dataset
}

void CleanRaster::take_as_nodata(double value) {
  fill_values_.push_back(value);
  require_success(GetRasterBand(1)->FlushCache(false), "forget a raster's blocks");
}

std::vector<double> CleanRaster::read(const Window& window) {
  const Window inside = overlap(window, source_.extent);
  std::vector<double> values;
  if (inside == window) {
    values = source_.read(window);
  } else {
    values.assign(window.size(), NAN);
    if (inside.size() > 0) paste(source_.read(inside), inside, values, window);
  }
  for (const double fill : fill_values_) std::ranges::replace(values, fill, NAN);
  if (!std::isnan(nodata_as_)) std::ranges::replace_if(values, is_nodata, nodata_as_);
  return values;
}

std::vector<double> CleanRaster::warp(const Placement& pixels, const std::string& crs, const Window& window,
                                      GDALResampleAlg method) {
  MemoryRaster target(pixels, window, NAN);
  constexpr double tolerance = 1e-3;  // of a cell, in the transformation
  const bool reprojects = !crs.empty() && !source_.crs.IsEmpty();
  if (GDALReprojectImage(this, nullptr, &target.dataset(), reprojects ? crs.c_str() : nullptr, method, 0, tolerance,
                         nullptr, nullptr, nullptr) != CE_None) {
    if (read_error_) std::rethrow_exception(std::exchange(read_error_, nullptr));
    refuse(file().origin, "'{}' could not be read onto the grid ({}). Check that the file is whole, and its CRS.",
           file().path.string(), gdal_error());
  }
  std::vector<double> values = target.values();
  std::ranges::replace_if(values, is_nodata, nodata_as_);
  return values;
}

}  // namespace spate::geo
