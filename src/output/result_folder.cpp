#include "output/result_folder.hpp"

#include <unistd.h>

#include "output/maps.hpp"
#include "scenario/messages.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

/// In the order in which they are removed: no file outlives one that it vouches for.
std::vector<fs::path> existing_results(const fs::path& folder, bool only_closing) {
  std::vector<fs::path> paths;
  const auto add = [&](const fs::path& path) { paths.insert(paths.end(), {path, draft_of(path)}); };
  for (const char* name : result_file::closing) add(folder / name);
  for (const MapKind& kind : map_kinds) {
    const fs::path map = map_path(folder, kind);
    // A GIS keeps a map's statistics and overviews beside it, and would show the old ones with the new map.
    paths.insert(paths.end(), {map.string() + ".aux.xml", map.string() + ".ovr"});
    add(map);
    add(fs::path(map).replace_extension(".qml"));
  }
  add(draft_of(folder / result_file::outlines).concat(".tif"));
  if (!only_closing) {
    add(folder / result_file::checkpoint);
    add(folder / result_file::scenario);
    for (const char* name : result_file::growing) add(folder / name);
  }
  std::error_code error;
  std::erase_if(paths, [&](const fs::path& path) { return !fs::exists(fs::symlink_status(path, error)); });
  return paths;
}

}  // namespace

ResultFolder::ResultFolder(fs::path path, const std::vector<fs::path>& inputs) : path_(std::move(path)) {
  std::error_code error;
  if (!fs::exists(path_, error)) return;
  if (!fs::is_directory(path_, error))
    refuse(path_.string(), "this is a file, not a folder for results. Choose another --out.");
  for (const fs::path& result : existing_results(path_, false)) {
    if (std::ranges::any_of(inputs, [&](const fs::path& input) { return fs::equivalent(result, input, error); })) {
      refuse(result.string(), "this run reads the file, and its results would replace it. Choose another --out.");
    }
  }
  take();
}

void ResultFolder::take() {
  if (lock_) return;
  if (access(path_.c_str(), R_OK | W_OK) != 0)
    refuse(path_.string(), "results cannot be written here (no permission). Choose another --out.");
  if (!lock_.emplace(path_, RawFile::reading).lock(false))
    refuse(path_.string(), "another run is writing into this folder. Wait for it, or choose another --out.");
}

void ResultFolder::require_empty() const {
  const std::vector<fs::path> existing = existing_results(path_, false);
  if (existing.empty()) return;
  refuse(path_.string(),
         "the folder already holds results ({}). Add --overwrite to replace them or --resume to go on with them, or "
         "choose another --out.",
         existing.front().filename().string());
}

void ResultFolder::clear() {
  clear_closing_files();
  for (const fs::path& path : existing_results(path_, false)) fs::remove(path);
}

void ResultFolder::clear_closing_files() {
  std::error_code error;
  fs::create_directories(path_ / result_file::maps, error);
  if (error) refuse(path_.string(), "results cannot be written here ({}). Choose another --out.", error.message());
  take();
  for (const fs::path& path : existing_results(path_, true)) fs::remove(path);
}

}  // namespace spate
