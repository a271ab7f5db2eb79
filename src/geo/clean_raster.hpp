// A raster file as doubles in SI units, with NaN for every kind of nodata. GDAL's warper reads this, not the file,
// so that a nodata value is never blended into its neighbours.
#pragma once

#include <array>

#include "geo/gdal_support.hpp"
#include "geo/raster.hpp"

namespace spate::geo {

class CleanRaster final : public GDALDataset {
 public:
  CleanRaster(FileInput file, const RasterOptions& options, Warnings& warnings);

  [[nodiscard]] const FileInput& file() const { return file_; }
  [[nodiscard]] const std::array<double, 6>& placement() const { return placement_; }
  [[nodiscard]] const OGRSpatialReference& crs() const { return crs_; }
  void assume_crs(const OGRSpatialReference& crs) { crs_ = crs; }
  /// Metres in a vertical unit, if the file or the options name one.
  [[nodiscard]] std::optional<double> vertical_unit() const { return vertical_unit_; }

  /// The position of a column and row, counted from the raster's corner.
  [[nodiscard]] Point position(double column, double row) const;

  /// The window may reach beyond the raster. Throws InputError.
  std::vector<double> read(const Window& window);

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
  CPLErr GetGeoTransform(GDALGeoTransform& placement) const override {
    placement = GDALGeoTransform(placement_.data());
#else
  CPLErr GetGeoTransform(double* placement) override {
    std::ranges::copy(placement_, placement);
#endif
    return CE_None;
  }
  [[nodiscard]] const OGRSpatialReference* GetSpatialRef() const override { return crs_.IsEmpty() ? nullptr : &crs_; }

 private:
  class Band;

  void check_bands();
  void find_vertical_unit();
  double clean(double raw);

  FileInput file_;
  RasterOptions options_;
  Warnings* warnings_;
  GDALDatasetUniquePtr source_;
  std::array<double, 6> placement_{};
  OGRSpatialReference crs_;
  std::optional<double> vertical_unit_;
  double scale_ = 1, offset_ = 0;
  double last_undeclared_ = 0;
};

}  // namespace spate::geo
