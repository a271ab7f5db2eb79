#include "io/gis/gdal_support.hpp"

#include <mutex>

#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/offline.hpp"
#include "io/gis/references.hpp"
#include "io/gis/tenancy.hpp"

namespace spate::geo {
namespace {

void put_in_memory(const std::string& name, const std::string& text) {
  VSILFILE* file = VSIFOpenL(name.c_str(), "wb");
  const bool written = file != nullptr && VSIFWriteL(text.data(), 1, text.size(), file) == text.size();
  if (file == nullptr || VSIFCloseL(file) != 0 || !written) throw std::bad_alloc();
}

/// GDAL cannot read an ASCII grid that starts with a byte-order mark, so it gets a decoded copy.
std::string readable_name(const FileInput& file) {
  std::string name = gdal_name(file.path);
  if (!file.variable.empty()) return fmt::format("NETCDF:\"{}\":{}", name, file.variable);
  if (!is_one_of(extension_of(file.path), ".asc .txt")) return name;
  const OpenFile stream(VSIFOpenL(name.c_str(), "rb"));
  unsigned char first = 0;
  if (!stream || VSIFReadL(&first, 1, 1, stream.get()) != 1 || first < 0xEF) return name;
  Warnings unused;
  for (const std::filesystem::path& path : {file.path, std::filesystem::path(file.path).replace_extension(".prj")}) {
    if (const std::optional<std::string> bytes = read_bytes(gdal_name(path), 1'000'000'000, file))
      put_in_memory("/vsimem" + path.string(), decode_text(*bytes, path, file.origin, unused));
  }
  return "/vsimem" + file.path.string();
}

}  // namespace

void start_gdal() {
  static std::once_flag once;
  std::call_once(once, [] {
    GDALAllRegister();
    if (GdalGuest::is_on_this_thread()) return;
    CPLSetErrorHandler(CPLQuietErrorHandler);
    keep_gdal_offline();
    // The default, a twentieth of the machine's memory, would rival the solver's own.
    if (CPLGetConfigOption("GDAL_CACHEMAX", nullptr) == nullptr) GDALSetCacheMax64(GIntBig{96} << 20);
    for (const auto& [name, value] : gdal_options) CPLSetConfigOption(name, value);
  });
  CPLErrorReset();
}

std::string gdal_error() {
  std::string message = CPLGetLastErrorMsg();
  while (message.ends_with('.') || message.ends_with('\n')) message.pop_back();
  return message.empty() ? "GDAL gives no reason" : message;
}

GDALDatasetUniquePtr open_input(const FileInput& file, unsigned kind) {
  sources_of(file);
  const std::string name = readable_name(file);
  CPLErrorReset();
  GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), kind | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR));
  require_no_request(file);
  if (!dataset) {
    refuse(file.origin, "'{}' cannot be read as {} ({}). Check that the file is whole, or export it again as {}.",
           file.path.string(), kind == GDAL_OF_VECTOR ? "a vector file" : "a raster", gdal_error(),
           kind == GDAL_OF_VECTOR ? "GeoPackage" : "GeoTIFF");
  }
  return dataset;
}

}  // namespace spate::geo
