#include "output/result_folder.hpp"

#include <unistd.h>

#include "output/maps.hpp"
#include "scenario/messages.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> existing_results(const fs::path& folder) {
  std::vector<fs::path> paths;
  paths.reserve(result_file::all.size() + 3 * map_kinds.size());
  for (const char* name : result_file::all) paths.push_back(folder / name);
  for (const MapKind& kind : map_kinds) {
    const fs::path map = map_path(folder, kind);
    // A GIS keeps a map's statistics and overviews beside it, and would show the old ones with the new map.
    paths.insert(paths.end(), {map, map.string() + ".aux.xml", map.string() + ".ovr"});
  }
  std::error_code error;
  std::erase_if(paths, [&](const fs::path& path) { return !fs::exists(fs::symlink_status(path, error)); });
  return paths;
}

}  // namespace

void check_result_folder(const fs::path& folder, bool overwrite, const std::vector<fs::path>& inputs) {
  std::error_code error;
  if (fs::exists(folder, error) && !fs::is_directory(folder, error))
    refuse(folder.string(), "this is a file, not a folder for results. Choose another --out.");
  const std::vector<fs::path> existing = existing_results(folder);
  for (const fs::path& path : existing) {
    if (std::ranges::any_of(inputs, [&](const fs::path& input) { return fs::equivalent(path, input, error); })) {
      refuse(path.string(), "this run reads the file, and its results would replace it. Choose another --out.");
    }
  }
  if (!existing.empty() && !overwrite) {
    refuse(folder.string(),
           "the folder already holds results ({}). Add --overwrite to replace them, or choose another --out.",
           existing.front().filename().string());
  }
}

void clear_result_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder / result_file::maps, error);
  if (error || access(folder.c_str(), W_OK) != 0) {
    refuse(folder.string(), "results cannot be written here ({}). Choose another --out.",
           error ? error.message() : "no permission");
  }
  for (const fs::path& path : existing_results(folder)) fs::remove(path);
}

}  // namespace spate
