// A raster's values as a GDAL dataset. The warper reads this, not the file, so that a nodata value is never blended
// into its neighbours.
#pragma once

#include <gdalwarper.h>

#include "io/gis/raster_file.hpp"

namespace spate::geo {

class CleanRaster final : public GDALDataset {
 public:
  CleanRaster(RasterSource source, double nodata_as);

  [[nodiscard]] const RasterSource& source() const { return source_; }
  [[nodiscard]] const FileInput& file() const { return source_.file; }
  [[nodiscard]] const Placement& placement() const { return source_.placement; }
  [[nodiscard]] const OGRSpatialReference& crs() const { return source_.crs; }
  void assume_crs(const OGRSpatialReference& crs) { source_.crs = crs; }
  void take_as_nodata(double value);

  [[nodiscard]] Point position(double column, double row) const { return geo::position(placement(), column, row); }
  [[nodiscard]] Point centre() const { return position(nRasterXSize / 2.0, nRasterYSize / 2.0); }

  /// The window may reach beyond the raster. Throws InputError.
  std::vector<double> read(const Window& window);

  /// Onto a window of other pixels. `crs` is theirs, as WKT; it is passed over if the raster has none.
  std::vector<double> warp(const Placement& pixels, const std::string& crs, const Window& window,
                           GDALResampleAlg method);

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
  CPLErr GetGeoTransform(GDALGeoTransform& transform) const override {
    transform = GDALGeoTransform(placement().data());
    return CE_None;
  }
#else
  CPLErr GetGeoTransform(double* transform) override {
    std::ranges::copy(placement(), transform);
    return CE_None;
  }
#endif
  [[nodiscard]] const OGRSpatialReference* GetSpatialRef() const override { return crs().IsEmpty() ? nullptr : &crs(); }

 private:
  class Band;

  RasterSource source_;
  double nodata_as_;
  std::vector<double> fill_values_;
  std::exception_ptr read_error_;  ///< which may not pass through GDAL
};

}  // namespace spate::geo
