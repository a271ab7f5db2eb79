#include "io/gis/raster_file.hpp"

#include <bit>
#include <cmath>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "core/units.hpp"
#include "io/gis/offline.hpp"
#include "io/tables/ascii_values.hpp"

namespace spate::geo {
namespace {

std::string metadata_of(GDALMajorObject& object, const std::string& key) {
  const char* value = object.GetMetadataItem(key.c_str());
  return value != nullptr ? value : "";
}

void require_one_grid(GDALDataset& dataset, const FileInput& file) {
  if (dataset.GetRasterCount() > 0) return;
  std::vector<std::string> variables;
  for (CSLConstList item = dataset.GetMetadata("SUBDATASETS"); item != nullptr && *item != nullptr; ++item) {
    const std::string entry = *item;
    if (entry.find("_NAME=") != std::string::npos) variables.push_back(entry.substr(entry.rfind(':') + 1));
  }
  refuse(file.origin, "'{}' does not hold just one grid (it has: {}). Name the variable, as in \"NETCDF:{}:name\".",
         file.path.string(), fmt::join(variables, ", "), file.path.filename().string());
}

void check_ascii_grid(GDALDataset& dataset, const FileInput& file) {
  if (std::string_view(dataset.GetDriverName()) != "AAIGrid") return;
  const OpenFile stream(VSIFOpenL(dataset.GetDescription(), "rb"));
  if (!stream) refuse(file.origin, "'{}' cannot be read. Check its permissions.", file.path.string());
  AsciiValueCounter counter(file.path.string());
  while (const char* line = CPLReadLineL(stream.get())) counter.add_line(line);
  const std::int64_t cells = std::int64_t{dataset.GetRasterXSize()} * dataset.GetRasterYSize();
  if (counter.values() != cells) {
    refuse(file.origin, "'{}' holds {} values, but its header promises {}. Check ncols and nrows, or export it again.",
           file.path.string(), counter.values(), cells);
  }
}

/// What a netCDF variable's dimensions say of themselves.
struct NetcdfAxes {
  GDALDatasetUniquePtr reordered;  ///< unless they end in (y, x), as GDAL takes for granted
  std::string x_unit;
};

NetcdfAxes find_axes(GDALDataset& dataset, const FileInput& file) {
  if (std::string_view(dataset.GetDriverName()) != "netCDF") return {};
  const GDALDatasetUniquePtr whole = open_input({.path = file.path, .origin = file.origin}, GDAL_OF_MULTIDIM_RASTER);
  const std::string name =
      file.variable.empty() ? metadata_of(*dataset.GetRasterBand(1), "NETCDF_VARNAME") : file.variable;
  const std::shared_ptr<GDALGroup> root = whole->GetRootGroup();
  const std::shared_ptr<GDALMDArray> array =
      root ? root->OpenMDArrayFromFullname(name.starts_with('/') ? name : "/" + name) : nullptr;
  if (!array) return {};
  const std::vector<std::shared_ptr<GDALDimension>>& dimensions = array->GetDimensions();
  const auto place_of = [&](std::string_view type, std::string_view names) -> std::size_t {
    auto found = std::ranges::find_if(dimensions, [&](const auto& axis) { return axis->GetType() == type; });
    if (found == dimensions.end())
      found = std::ranges::find_if(dimensions, [&](const auto& axis) { return has_word(axis->GetName(), names); });
    return found - dimensions.begin();
  };
  const std::size_t x = place_of(GDAL_DIM_TYPE_HORIZONTAL_X, "x lon longitude easting east");
  const std::size_t y = place_of(GDAL_DIM_TYPE_HORIZONTAL_Y, "y lat latitude northing north");
  if (x == y || std::max(x, y) == dimensions.size()) return {};
  const std::shared_ptr<GDALMDArray> eastings = dimensions[x]->GetIndexingVariable();
  NetcdfAxes axes{nullptr, eastings ? eastings->GetUnit() : ""};
  if (x + 1 == dimensions.size() && y + 1 == x) return axes;
  axes.reordered.reset(array->AsClassicDataset(x, y));
  if (!axes.reordered)
    refuse(file.origin, "the axes of '{}' cannot be put in order ({}). Export it as GeoTIFF.", file.path.string(),
           gdal_error());
  return axes;
}

class RasterFile {
 public:
  RasterFile(FileInput file, RasterOptions options, Warnings& warnings)
      : file_(std::move(file)), options_(std::move(options)), warnings_(&warnings) {}

  RasterSource describe() {
    GDALDatasetUniquePtr declared = open_input(file_, GDAL_OF_RASTER);
    require_one_grid(*declared, file_);
    check_ascii_grid(*declared, file_);
    NetcdfAxes axes = find_axes(*declared, file_);
    GDALDataset& pixels = axes.reordered ? *axes.reordered : *declared;
    RasterSource source{.file = file_, .extent = {0, 0, pixels.GetRasterXSize(), pixels.GetRasterYSize()}};
    Placement& placement = source.placement;
    if (GDALGetGeoTransform(&pixels, placement.data()) != CE_None ||
        !std::isnormal(placement[1] * placement[5] - placement[2] * placement[4]) ||
        !std::isfinite(placement[0] + placement[3])) {
      refuse(file_.origin,
             "'{}' does not say where it lies or how large its cells are. Georeference it, or keep its world file "
             "beside it.",
             file_.path.string());
    }
    const OGRSpatialReference* own = declared->GetSpatialRef();
    const OGRSpatialReference crs = own != nullptr && !own->IsEmpty() ? *own : crs_in_sidecar(file_);
    source.crs = crs.IsEmpty() && axes.x_unit.starts_with("degree") ? parse_crs("EPSG:4326") : horizontal_crs(&crs);
    if (source.crs.IsEmpty() && !axes.x_unit.empty()) {
      const double metres =
          has_word(axes.x_unit, "km kilometre kilometer kilometers") ? 1000 : metres_in(axes.x_unit).value_or(1);
      for (double& term : placement) term *= metres;
    }

    GDALRasterBand& band = *declared->GetRasterBand(1);
    scale_ = band.GetScale();
    offset_ = band.GetOffset();
    if (options_.content >= RasterContent::length) source.vertical_unit = vertical_unit(band, crs);
    unit_ = source.vertical_unit.value_or(1) *
            (options_.content == RasterContent::height && counts_down(band, crs) ? -1 : 1);
    source.unit = band.GetUnitType();
    source.scale = scale_ * unit_;
    source.offset = offset_ * unit_;
    source.is_grey_picture =
        band.GetRasterDataType() == GDT_Byte && scale_ == 1 && offset_ == 0 && !source.vertical_unit;
    check_bands(*declared);
    require_no_request(file_);
    dataset_ = axes.reordered ? std::move(axes.reordered) : std::move(declared);
    return source;
  }

  void close() { dataset_.reset(); }

  [[nodiscard]] bool is_plain_tiff() {
    std::error_code error;
    return std::string_view(dataset().GetDriverName()) == "GTiff" && file_.path == dataset().GetDescription() &&
           std::filesystem::is_regular_file(file_.path, error);
  }

  std::uint64_t offset_of_row(std::int64_t row) {
    GDALRasterBand* band = dataset().GetRasterBand(1);
    int width = 0;
    int height = 0;
    band->GetBlockSize(&width, &height);
    const char* text = band->GetMetadataItem(fmt::format("BLOCK_OFFSET_0_{}", row / height).c_str(), "TIFF");
    return text != nullptr ? std::strtoull(text, nullptr, 10) : 0;
  }

  /// A sidecar, with a mask or a nodata value, is not found under the other name.
  void read_through(const std::string& name) {
    if (name.empty()) return close();
    const auto nodata_of = [](GDALDataset& raster) {
      GDALRasterBand* band = raster.GetRasterBand(1);
      int has_nodata = 0;
      const double nodata = band->GetNoDataValue(&has_nodata);
      return std::tuple(band->GetMaskFlags(), has_nodata, std::bit_cast<std::uint64_t>(nodata));
    };
    const std::array<const char*, 2> drivers{"GTiff", nullptr};
    GDALDatasetUniquePtr other(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY, drivers.data()));
    if (other && nodata_of(*other) == nodata_of(dataset())) dataset_ = std::move(other);
  }

  std::vector<double> read(const Window& window) {
    GDALRasterBand* band = dataset().GetRasterBand(1);
    std::vector<double> values(window.size());
    std::vector<std::uint8_t> valid(window.size(), 1);
    read_band(*band, window, values.data(), GDT_Float64);
    if (band->GetMaskFlags() != GMF_ALL_VALID) read_band(*band->GetMaskBand(), window, valid.data(), GDT_Byte);
    // A mask of the file's own hides its nodata value from GDAL's mask.
    int has_nodata = 0;
    const double nodata = band->GetNoDataValue(&has_nodata);
    const bool lists_nodata = !options_.nodata.empty();
    for (std::size_t index = 0; index < values.size(); ++index) {
      const double raw = values[index];
      values[index] = valid[index] == 0 || (has_nodata != 0 && raw == nodata) ? NAN
                      : !lists_nodata && std::abs(raw) < least_marker         ? (raw * scale_ + offset_) * unit_
                                                                              : clean(raw);
    }
    return values;
  }

 private:
  GDALDataset& dataset() {
    if (!dataset_) {
      dataset_ = open_input(file_, GDAL_OF_RASTER);
      require_one_grid(*dataset_, file_);
      if (NetcdfAxes axes = find_axes(*dataset_, file_); axes.reordered) dataset_ = std::move(axes.reordered);
    }
    return *dataset_;
  }

  void check_bands(GDALDataset& dataset) const {
    GDALRasterBand& band = *dataset.GetRasterBand(1);
    const bool has_alpha = (band.GetMaskFlags() & GMF_ALPHA) != 0;
    const bool has_more = dataset.GetRasterCount() > (has_alpha ? 2 : 1);
    const bool of_colours =
        band.GetRasterDataType() == GDT_Byte && (band.GetColorTable() != nullptr || dataset.GetRasterCount() > 2);
    if (band.GetColorInterpretation() == GCI_RedBand || (of_colours && options_.content == RasterContent::height)) {
      refuse(file_.origin,
             "'{}' is a colour picture{}, not a grid of values. Export the raw data, not the rendered image.",
             file_.path.string(), band.GetRasterDataType() == GDT_Byte ? " of 8-bit pixels" : "");
    }
    if (has_more)
      warnings_->add(file_.path.string(), "it has {} bands, and only the first is used.", dataset.GetRasterCount());
  }

  std::optional<double> vertical_unit(GDALRasterBand& band, const OGRSpatialReference& crs) const {
    if (options_.vertical_unit) return options_.vertical_unit;
    const std::string unit = band.GetUnitType();
    if (metres_in(unit)) return metres_in(unit);
    if (!crs.IsEmpty() && crs.IsVertical() != 0) return crs.GetTargetLinearUnits("VERT_CS");
    if (!unit.empty()) warnings_->add(file_.path.string(), "its unit '{}' is unknown, and is taken as metres.", unit);
    return std::nullopt;
  }

  /// By the CF conventions, or by the vertical part of the CRS.
  bool counts_down(GDALRasterBand& band, const OGRSpatialReference& crs) const {
    if (options_.counts_down) return *options_.counts_down;
    const std::string positive = lower_case(trim(metadata_of(band, "positive")));
    if (!positive.empty()) return positive == "down";
    OGRAxisOrientation orientation = OAO_Up;
    if (!crs.IsEmpty() && crs.GetAxesCount() == 3 && crs.GetAxis(nullptr, 2, &orientation) != nullptr)
      return orientation == OAO_Down;
    if (metadata_of(band, "standard_name").starts_with("sea_floor_depth")) return true;
    if (has_word(metadata_of(band, "NETCDF_VARNAME") + " " + band.GetDescription(), "depth depths")) {
      warnings_->add(
          file_.path.string(),
          R"(its values are named depths, but are taken as heights, since it does not say that they count down. )"
          R"(For a DEM, set terrain.positive to "up" or "down".)");
    }
    return false;
  }

  void read_band(GDALRasterBand& band, const Window& window, void* to, GDALDataType type) const {
    const auto width = static_cast<int>(window.width);
    const auto height = static_cast<int>(window.height);
    // Some drivers, such as that of a mosaic with a missing part, report an error and still return success.
    CPLErrorReset();
    const CPLErr status = band.RasterIO(GF_Read, static_cast<int>(window.column), static_cast<int>(window.row), width,
                                        height, to, width, height, type, 0, 0, nullptr);
    require_no_request(file_);
    if (status != CE_None || CPLGetLastErrorType() >= CE_Failure) {
      refuse(file_.origin, "'{}' is damaged or cut short ({}). Download or export it again.", file_.path.string(),
             gdal_error());
    }
  }

  double clean(double raw) {
    const double scaled = raw * scale_ + offset_;
    // A user gives the value as a GIS shows it, which is not quite the float in the file.
    for (const double listed : options_.nodata) {
      if (static_cast<float>(listed) == static_cast<float>(raw) ||
          static_cast<float>(listed) == static_cast<float>(scaled))
        return NAN;
    }
    const double value = scaled * unit_;
    if (std::abs(raw) < least_marker || !marks_nodata(raw, value)) return value;
    if (raw != last_undeclared_) warn_of_undeclared_nodata(file_, raw, *warnings_);
    last_undeclared_ = raw;
    return NAN;
  }

  /// The values that programs write for "no data", often without saying so, and that no field could hold.
  [[nodiscard]] bool marks_nodata(double raw, double value) const {
    const bool beyond_any_height = options_.content >= RasterContent::length && (value > 8900 || value < -11'000);
    return std::abs(raw) > 1e30 || raw == -9999 || raw == -32767 || raw == -32768 || raw == -99999 || raw == -999999 ||
           (beyond_any_height && (raw == last_undeclared_ || looks_like_marker(raw)));
  }

  static constexpr double least_marker = 9000;  ///< of undeclared nodata, in size

  FileInput file_;
  RasterOptions options_;
  Warnings* warnings_;
  GDALDatasetUniquePtr dataset_;
  double scale_ = 1, offset_ = 0, unit_ = 1;
  double last_undeclared_ = 0;
};

}  // namespace

void warn_of_undeclared_nodata(const FileInput& file, double value, Warnings& warnings) {
  warnings.add(file.path.string(),
               "it holds the value {:.7g} without declaring it as nodata. Those cells are taken as nodata.", value);
}

RasterSource open_raster_file(const FileInput& file, const RasterOptions& options, Warnings& warnings) {
  const auto raster = std::make_shared<RasterFile>(file, options, warnings);
  RasterSource source = raster->describe();
  source.read = [raster](const Window& window) { return raster->read(window); };
  source.close = [raster] { raster->close(); };
  if (raster->is_plain_tiff())
    source.plain_file = {file.path, std::bind_front(&RasterFile::offset_of_row, raster),
                         std::bind_front(&RasterFile::read_through, raster)};
  return source;
}

}  // namespace spate::geo
