#include "geo/clean_raster.hpp"

#include <cmath>

#include "geo/ascii_grid.hpp"
#include "scenario/units.hpp"

namespace spate::geo {
namespace {

/// The values that programs write for "no data", often without saying so.
bool marks_nodata(double raw) {
  return std::abs(raw) > 1e30 || raw == -9999 || raw == -32767 || raw == -32768 || raw == -99999 || raw == -999999;
}

}  // namespace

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
      return CE_Failure;  // GDAL still holds the cause
    }
  }

 private:
  CleanRaster* raster_;
};

CleanRaster::CleanRaster(FileInput file, const RasterOptions& options, Warnings& warnings)
    : file_(std::move(file)), options_(options), warnings_(&warnings), source_(open_input(file_, GDAL_OF_RASTER)) {
  check_bands();
  check_ascii_grid(*source_, file_);
  if (source_->GetGeoTransform(placement_.data()) != CE_None ||
      !std::isnormal(placement_[1] * placement_[5] - placement_[2] * placement_[4]) ||
      !std::isfinite(placement_[0] + placement_[3])) {
    refuse(file_.origin,
           "'{}' does not say where it lies or how large its cells are. Georeference it, or keep its world file beside "
           "it.",
           file_.path.string());
  }
  crs_ = horizontal_crs(source_->GetSpatialRef());
  scale_ = source_->GetRasterBand(1)->GetScale();
  offset_ = source_->GetRasterBand(1)->GetOffset();
  if (options_.is_length) find_vertical_unit();
  nRasterXSize = source_->GetRasterXSize();
  nRasterYSize = source_->GetRasterYSize();
  SetBand(1, new Band(*this));  // owned by the dataset
}

void CleanRaster::check_bands() {
  const std::string name = file_.path.string();
  if (source_->GetRasterCount() == 0) {
    std::vector<std::string> variables;
    for (CSLConstList item = source_->GetMetadata("SUBDATASETS"); item != nullptr && *item != nullptr; ++item) {
      const std::string entry = *item;
      if (entry.find("_NAME=") != std::string::npos) variables.push_back(entry.substr(entry.rfind(':') + 1));
    }
    refuse(file_.origin, "'{}' does not hold just one grid (it has: {}). Name the variable, as in \"NETCDF:{}:name\".",
           name, fmt::join(variables, ", "), file_.path.filename().string());
  }
  if (source_->GetRasterBand(1)->GetColorInterpretation() == GCI_RedBand) {
    refuse(file_.origin, "'{}' is a colour picture, not a grid of values. Export the raw data, not the rendered image.",
           name);
  }
  const bool has_alpha = (source_->GetRasterBand(1)->GetMaskFlags() & GMF_ALPHA) != 0;
  if (source_->GetRasterCount() > (has_alpha ? 2 : 1))
    warnings_->add(name, "it has {} bands, and only the first is used.", source_->GetRasterCount());
}

void CleanRaster::find_vertical_unit() {
  vertical_unit_ = options_.vertical_unit;
  if (vertical_unit_) return;
  const std::string unit = source_->GetRasterBand(1)->GetUnitType();
  const OGRSpatialReference* crs = source_->GetSpatialRef();
  vertical_unit_ = metres_in(unit);
  if (!vertical_unit_ && crs != nullptr && crs->IsVertical() != 0)
    vertical_unit_ = crs->GetTargetLinearUnits("VERT_CS");
  if (!vertical_unit_ && !unit.empty())
    warnings_->add(file_.path.string(), "its unit '{}' is unknown, and is taken as metres.", unit);
}

Point CleanRaster::position(double column, double row) const {
  return {placement_[0] + column * placement_[1] + row * placement_[2],
          placement_[3] + column * placement_[4] + row * placement_[5]};
}

double CleanRaster::clean(double raw) {
  if (std::isnan(raw)) return options_.nodata_as;
  if (!marks_nodata(raw)) return (raw * scale_ + offset_) * vertical_unit_.value_or(1);
  if (raw != last_undeclared_) {
    warnings_->add(file_.path.string(),
                   "it holds the value {:g} without declaring it as nodata. Those cells are taken as nodata.", raw);
    last_undeclared_ = raw;
  }
  return options_.nodata_as;
}

std::vector<double> CleanRaster::read(const Window& window) {
  std::vector<double> values(window.size(), options_.nodata_as);
  const Cell corner{std::max<std::int64_t>(window.column, 0), std::max<std::int64_t>(window.row, 0)};
  const Window inside{corner.column, corner.row,
                      std::min<std::int64_t>(window.column + window.width, nRasterXSize) - corner.column,
                      std::min<std::int64_t>(window.row + window.height, nRasterYSize) - corner.row};
  if (inside.width <= 0 || inside.height <= 0) return values;

  const auto read_band = [&](GDALRasterBand* band, void* to, GDALDataType type) {
    const auto width = static_cast<int>(inside.width);
    const auto height = static_cast<int>(inside.height);
    // Some drivers, such as that of a mosaic with a missing part, report an error and still return success.
    CPLErrorReset();
    if (band->RasterIO(GF_Read, static_cast<int>(inside.column), static_cast<int>(inside.row), width, height, to, width,
                       height, type, 0, 0, nullptr) != CE_None ||
        CPLGetLastErrorType() >= CE_Failure) {
      refuse(file_.origin, "'{}' is damaged or cut short ({}). Download or export it again.", file_.path.string(),
             gdal_error());
    }
  };
  GDALRasterBand* band = source_->GetRasterBand(1);
  std::vector<double> raw(inside.size());
  std::vector<std::uint8_t> valid(inside.size(), 1);
  read_band(band, raw.data(), GDT_Float64);
  if (band->GetMaskFlags() != GMF_ALL_VALID) read_band(band->GetMaskBand(), valid.data(), GDT_Byte);
  // A mask of the file's own hides its nodata value from GDAL's mask.
  int has_nodata = 0;
  const double nodata = band->GetNoDataValue(&has_nodata);
  for (std::int64_t row = 0; row < inside.height; ++row) {
    double* to = &values[window.index({inside.column, inside.row + row})];
    for (std::int64_t column = 0; column < inside.width; ++column) {
      const std::int64_t index = row * inside.width + column;
      if (valid[index] != 0 && (has_nodata == 0 || raw[index] != nodata)) to[column] = clean(raw[index]);
    }
  }
  return values;
}

}  // namespace spate::geo
