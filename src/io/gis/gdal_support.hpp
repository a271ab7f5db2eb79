// What the rest of this folder needs round GDAL: start-up, errors and opening files.
#pragma once

#include <gdal_priv.h>

#include <array>
#include <optional>
#include <string>

#include "io/inputs.hpp"

namespace spate::geo {

inline constexpr std::array<std::pair<const char*, const char*>, 2> gdal_options{{
    {"GTIFF_REPORT_COMPD_CS", "YES"},          // for the vertical unit
    {"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"},  // nothing is written beside an input
}};

/// Registers the drivers once, keeps GDAL from printing, and forgets its last error.
void start_gdal();

/// GDAL's last message, without a full stop.
std::string gdal_error();

/// `kind` is GDAL_OF_RASTER, GDAL_OF_VECTOR or the like.
GDALDatasetUniquePtr open_input(const FileInput& file, unsigned kind);

struct CloseFile {
  void operator()(VSILFILE* file) const { static_cast<void>(VSIFCloseL(file)); }
};
/// For reading only, since its closing is not checked.
using OpenFile = std::unique_ptr<VSILFILE, CloseFile>;

}  // namespace spate::geo
