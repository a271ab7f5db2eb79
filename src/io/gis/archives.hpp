// Folders and archives of files. A path may lead into an archive, as dem.zip/tiles/north.tif does.
#pragma once

#include "io/inputs.hpp"

namespace spate::geo {

/// Such as /vsizip/{/data/dem.zip}/tiles/north.tif.
std::string gdal_name(const std::filesystem::path& path);

/// Whether it is a folder or an archive, and not one dataset in a folder's form.
bool holds_files(const std::filesystem::path& path);

/// All that a folder or archive holds, at any depth and in order, but for hidden files and Spate's results.
std::vector<FileInput> files_in(const FileInput& holder);

/// Nothing if there is no such file. Refuses one that is larger, or damaged.
std::optional<std::string> read_bytes(const std::string& gdal_name, std::size_t most_bytes, const FileInput& file);

}  // namespace spate::geo
