#include "io/gis/tenancy.hpp"

#include <cpl_http.h>
#include <fontconfig/fontconfig.h>
#include <ogr_srs_api.h>

#include "io/gis/gdal_support.hpp"
#include "io/gis/offline.hpp"

namespace spate::geo {
namespace {

thread_local int guests_on_thread = 0;

/// After the machine's own, if it has any.
void add_fonts(const std::filesystem::path& folder) {
  std::error_code error;
  if (!std::filesystem::is_directory(folder, error)) return;
  const auto require = [&](FcBool success) {
    if (success == FcFalse) throw std::runtime_error(fmt::format("Could not load the fonts in '{}'.", folder.string()));
  };
  // Left to itself, Fontconfig complains on a machine without its settings.
  FcConfig* settings = FcConfigCreate();
  require(static_cast<FcBool>(settings != nullptr));
  require(FcConfigParseAndLoad(settings, nullptr, FcFalse));
  require(FcConfigSetCurrent(settings));
  for (const std::filesystem::directory_entry& font : std::filesystem::directory_iterator(folder))
    require(FcConfigAppFontAddFile(nullptr, reinterpret_cast<const FcChar8*>(font.path().c_str())));
}

}  // namespace

void use_carried_data(const std::filesystem::path& folder) {
  // The database is the first that is found, and the user's folders still serve for grids.
  CPLStringList paths;
  paths.AddString((folder / "proj").c_str());
  const CPLStringList usual(OSRGetPROJSearchPaths());
  for (int index = 0; index < usual.size(); ++index) paths.AddString(usual[index]);
  OSRSetPROJSearchPaths(paths.List());
  CPLSetConfigOption("GDAL_DATA", (folder / "gdal").c_str());
  CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");  // a plug-in would belong to another GDAL
  add_fonts(folder / "fonts");
}

GdalGuest::GdalGuest() {
  const auto set = [&](const char* name, const char* value) {
    const char* earlier = CPLGetThreadLocalConfigOption(name, nullptr);
    earlier_options_[name] = earlier != nullptr ? std::optional<std::string>(earlier) : std::nullopt;
    CPLSetThreadLocalConfigOption(name, value);
  };
  for (const auto& [name, value] : gdal_options) set(name, value);
  refuses_fetches_ = push_fetch_refusal();
  if (refuses_fetches_) set("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
  CPLPushErrorHandler(CPLQuietErrorHandler);
  ++guests_on_thread;
}

GdalGuest::~GdalGuest() {
  --guests_on_thread;
  CPLErrorReset();
  CPLPopErrorHandler();
  if (refuses_fetches_) CPLHTTPPopFetchCallback();
  for (const auto& [name, value] : earlier_options_)
    CPLSetThreadLocalConfigOption(name.c_str(), value ? value->c_str() : nullptr);
}

bool GdalGuest::is_on_this_thread() { return guests_on_thread > 0; }

}  // namespace spate::geo
