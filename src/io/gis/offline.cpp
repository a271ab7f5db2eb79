#include "io/gis/offline.hpp"

#include <cpl_http.h>
#include <gdal_priv.h>

#include <cerrno>
#include <list>
#include <utility>

#include "core/text.hpp"

namespace spate::geo {
namespace {

/// They connect by themselves, not through GDAL's files or its HTTP client; the last starts another program.
constexpr std::array network_drivers{
    "WMS",        "WMTS",     "WCS",    "WFS",          "OAPIF",   "OGCAPI",        "HTTP",    "PostGISRaster",
    "PostgreSQL", "MySQL",    "ODBC",   "MSSQLSpatial", "OCI",     "GeoRaster",     "HANA",    "MongoDBv3",
    "ADBC",       "OGR_OGDI", "TileDB", "ECW",          "JPIPKAK", "Elasticsearch", "GPSBabel"};

bool network_is_allowed() {
  const char* allowed = std::getenv("SPATE_ALLOW_NETWORK");
  return allowed != nullptr && std::string_view(allowed) == "1";
}

thread_local std::string refused_address;

void note_request(const std::string& address) {
  if (refused_address.empty()) refused_address = address;
  errno = EACCES;
}

CPLHTTPResult* refuse_fetch(const char* address, CSLConstList options, GDALProgressFunc /*progress*/,
                            void* /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                            void* /*own_data*/) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  if (CSLFetchNameValue(options, "CLOSE_PERSISTENT") != nullptr) return result;
  note_request(address);
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("the network is not allowed");
  return result;
}

/// GDAL keeps the pointer to the prefix.
void replace_file_system(const char* prefix) {
  VSIFilesystemPluginCallbacksStruct* calls = VSIAllocFilesystemPluginCallbacksStruct();
  calls->pUserData = const_cast<char*>(prefix);
  calls->open = [](void* own_prefix, const char* name, const char* /*access*/) -> void* {
    note_request(static_cast<const char*>(own_prefix) + std::string(name));
    return nullptr;
  };
  calls->stat = [](void* own_prefix, const char* name, VSIStatBufL* /*facts*/, int /*flags*/) {
    note_request(static_cast<const char*>(own_prefix) + std::string(name));
    return -1;
  };
  const int status = VSIInstallPluginHandler(prefix, calls);
  VSIFreeFilesystemPluginCallbacksStruct(calls);
  if (status != 0) throw std::runtime_error(fmt::format("GDAL's {} could not be switched off.", prefix));
}

bool is_local_prefix(std::string_view prefix) {
  return is_one_of(prefix.substr(0, prefix.find_first_of("/?", 1)),
                   "/vsimem /vsizip /vsigzip /vsitar /vsi7z /vsirar /vsisubfile /vsisparse /vsicrypt /vsicached "
                   "/vsistdin /vsistdout /vsistdout_redirect /vsipmtiles");
}

}  // namespace

void keep_gdal_offline() {
  if (network_is_allowed()) return;
  CPLHTTPSetFetchCallback(refuse_fetch, nullptr);
  static auto& prefixes = *new std::list<std::string>{"/vsicurl?"};  // GDAL may look at them as the program ends
  const CPLStringList known(VSIGetFileSystemsPrefixes());
  for (int index = 0; index < known.size(); ++index) {
    if (!is_local_prefix(known[index])) prefixes.emplace_back(known[index]);
  }
  for (const std::string& prefix : prefixes) replace_file_system(prefix.c_str());
  static auto& removed = *new std::vector<GDALDriver*>;  // a program that embeds Spate may still hold one
  for (const char* name : network_drivers) {
    if (GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(name)) {
      GetGDALDriverManager()->DeregisterDriver(driver);
      removed.push_back(driver);
    }
  }
}

bool push_fetch_refusal() { return !network_is_allowed() && CPLHTTPPushFetchCallback(refuse_fetch, nullptr) != 0; }

bool is_remote(const std::string& name) {
  const std::string lower = lower_case(name);
  for (std::size_t at = lower.find("://"); at != std::string::npos; at = lower.find("://", at + 1)) {
    const std::vector<std::string> words = words_in(lower.substr(0, at));
    if (!words.empty() && is_one_of(words.back(), "http https ftp ftps dap4 dods s3 gs az")) return true;
  }
  const std::size_t virtual_start = lower.rfind("/vsi");
  const bool starts_name = virtual_start != std::string::npos &&
                           (virtual_start == 0 || lower.starts_with("/vsi") || lower[virtual_start - 1] == '"');
  return (starts_name && !is_local_prefix(lower.substr(virtual_start))) ||
         is_one_of(lower.substr(0, lower.find(':')), "pg mysql odbc mssql oci wms wfs wcs wmts");
}

void require_network(const FileInput& file, const std::string& address) {
  if (network_is_allowed()) return;
  refuse(file.origin,
         "'{}' refers to '{:.200}', on the network. Download that and name the copy; or to allow the connection, set "
         "SPATE_ALLOW_NETWORK=1 in the environment.",
         file.path.string(), address);
}

void require_no_request(const FileInput& file) {
  if (!refused_address.empty()) require_network(file, std::exchange(refused_address, ""));
}

}  // namespace spate::geo
