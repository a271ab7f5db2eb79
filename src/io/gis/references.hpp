// The files behind an input: a mosaic's parts, a shapefile's companions, what a folder holds.
#pragma once

#include <set>

#include "io/inputs.hpp"

namespace spate::geo {

/// The sources of a VRT, and of any VRT among them, as GDAL names them. Refuses one on the network, unopened.
std::set<std::string> sources_of(const FileInput& file);

/// Every file on the disk that is read for the input, itself included.
std::set<std::filesystem::path> files_behind(const FileInput& file);

}  // namespace spate::geo
