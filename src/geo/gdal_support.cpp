#include "geo/gdal_support.hpp"

#include "scenario/text.hpp"

#include <array>
#include <cmath>
#include <fstream>
#include <mutex>

namespace spate::geo {
namespace {

void put_in_memory(const std::string& name, const std::string& text) {
  VSILFILE* file = VSIFOpenL(name.c_str(), "wb");
  const bool written = file != nullptr && VSIFWriteL(text.data(), 1, text.size(), file) == text.size();
  if (file == nullptr || VSIFCloseL(file) != 0 || !written) throw std::bad_alloc();
}

/// GDAL cannot read an ASCII grid that starts with a byte-order mark, so it gets a decoded copy.
std::string readable_name(const FileInput& file) {
  if (!file.variable.empty()) return fmt::format("NETCDF:\"{}\":{}", file.path.string(), file.variable);
  const std::string extension = lower_case(file.path.extension().string());
  if ((extension != ".asc" && extension != ".txt") || std::ifstream(file.path, std::ios::binary).get() < 0xEF)
    return file.path.string();
  Warnings unused;
  for (const std::filesystem::path& path : {file.path, std::filesystem::path(file.path).replace_extension(".prj")}) {
    if (std::filesystem::exists(path))
      put_in_memory("/vsimem" + path.string(), read_text(path, 1'000'000'000, file.origin, unused));
  }
  return "/vsimem" + file.path.string();
}

}  // namespace

void start_gdal() {
  static std::once_flag once;
  std::call_once(once, [] {
    GDALAllRegister();
    CPLSetErrorHandler(CPLQuietErrorHandler);
    // The default, a twentieth of the machine's memory, would rival the solver's own.
    if (CPLGetConfigOption("GDAL_CACHEMAX", nullptr) == nullptr) GDALSetCacheMax64(GIntBig{96} << 20);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");  // for the vertical unit
  });
  CPLErrorReset();
}

std::string gdal_error() {
  std::string message = CPLGetLastErrorMsg();
  while (message.ends_with('.') || message.ends_with('\n')) message.pop_back();
  return message.empty() ? "GDAL gives no reason" : message;
}

GDALDatasetUniquePtr open_input(const FileInput& file, unsigned kind) {
  start_gdal();
  const std::string name = readable_name(file);
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), kind | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR));
  if (!dataset) {
    refuse(file.origin, "'{}' cannot be read as {} ({}). Check that the file is whole, or export it again as {}.",
           file.path.string(), kind == GDAL_OF_RASTER ? "a raster" : "a vector file", gdal_error(),
           kind == GDAL_OF_RASTER ? "GeoTIFF" : "GeoPackage");
  }
  return dataset;
}

OGRSpatialReference parse_crs(const std::string& text) {
  start_gdal();
  OGRSpatialReference crs;
  // The limitations keep a scenario's text from naming a file or a web address.
  const bool parsed =
      !text.empty() &&
      crs.SetFromUserInput(text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) == OGRERR_NONE;
  return horizontal_crs(parsed ? &crs : nullptr);
}

OGRSpatialReference horizontal_crs(const OGRSpatialReference* crs) {
  OGRSpatialReference flat;
  if (crs != nullptr) flat = *crs;
  if (flat.IsCompound() != 0 && flat.StripVertical() != OGRERR_NONE)
    throw std::runtime_error("GDAL cannot split a compound CRS: " + gdal_error());
  flat.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return flat;
}

std::string to_wkt(const OGRSpatialReference& crs) {
  if (crs.IsEmpty()) return "";
  char* text = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2018", nullptr};
  const OGRErr status = crs.exportToWkt(&text, options.data());
  std::string wkt = status == OGRERR_NONE ? text : "";
  CPLFree(text);
  if (wkt.empty()) throw std::runtime_error("GDAL cannot write a CRS: " + gdal_error());
  return wkt;
}

Transformation make_transformation(const OGRSpatialReference& from, const OGRSpatialReference& to,
                                   const Origin& origin) {
  if (from.IsEmpty() || to.IsEmpty() || from.IsSame(&to) != 0) return nullptr;
  Transformation transformation(OGRCreateCoordinateTransformation(&from, &to));
  if (!transformation) {
    refuse(origin, "there is no transformation from '{}' to '{}'. Check the file's CRS.", from.GetName(), to.GetName());
  }
  return transformation;
}

std::optional<Point> transform(const Transformation& transformation, Point point) {
  if (transformation && transformation->Transform(1, &point.x, &point.y) == 0) return std::nullopt;
  return std::isfinite(point.x) && std::isfinite(point.y) ? std::optional(point) : std::nullopt;
}

}  // namespace spate::geo
