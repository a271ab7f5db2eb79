#include "results/result_folder.hpp"

#include <unistd.h>

#include <nlohmann/json.hpp>

#include "io/files/digest.hpp"
#include "io/files/text_file.hpp"
#include "results/unlisted_results.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

constexpr const char* still_growing = "growing";
constexpr std::string_view sidecar = ".aux.xml";

/// What a GIS saves on its own when it shows a map: the statistics and the histogram, and nothing else.
bool holds_only_statistics(const std::string& text) {
  const std::set<std::string> tags{"PAMDataset",        "PAMRasterBand", "Metadata",    "Histograms",  "HistItem",
                                   "HistMin",           "HistMax",       "BucketCount", "Approximate", "HistCounts",
                                   "IncludeOutOfRange", "Description",   "UnitType"};
  for (std::size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at + 1)) {
    const std::string tag = text.substr(at + 1, text.find_first_of(" >", at) - at - 1);
    if (!tag.starts_with('/') && !tags.contains(tag) && text.compare(at, 21, "<MDI key=\"STATISTICS_") != 0)
      return false;
  }
  return text.starts_with("<PAMDataset");
}

}  // namespace

ResultFolder::ResultFolder(fs::path path, Warnings& warnings, FolderLock::IfBusy if_busy)
    : path_(std::move(path)), warnings_(&warnings), if_busy_(if_busy) {
  std::error_code error;
  if (fs::exists(path_, error)) take();
}

void ResultFolder::create() {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) refuse(path_.string(), "results cannot be written here ({}). Choose another --out.", error.message());
  if (!lock_) take();
}

void ResultFolder::take() {
  std::error_code error;
  if (!fs::is_directory(path_, error))
    refuse(path_.string(), "this is a file, not a folder for results. Choose another --out.");
  if (access(path_.c_str(), R_OK | W_OK) != 0)
    refuse(path_.string(), "results cannot be written here (no permission). Choose another --out.");
  lock_.emplace(path_, if_busy_);
  if (!holds(result_file::manifest)) {
    for (const std::string& name : recognise_results(path_)) manifest_[name] = {digest_of(name)};
    return;
  }
  try {
    nlohmann::json::parse(read_if_there(path_ / result_file::manifest)).at("sha256").get_to(manifest_);
  } catch (const nlohmann::json::exception&) {
    refuse((path_ / result_file::manifest).string(),
           "this is not as Spate wrote it. Move it away, or choose another --out.");
  }
}

void ResultFolder::save() const {
  if (!lock_) throw std::logic_error("A folder of results was written before it was taken.");
  lock_->require_held();
  write_text_file(path_ / result_file::manifest, nlohmann::json{{"sha256", manifest_}}.dump(1) + "\n");
}

bool ResultFolder::holds(const std::string& name) const {
  std::error_code error;
  return fs::exists(fs::symlink_status(path_ / name, error));
}

const std::string& ResultFolder::digest_of(const std::string& name) {
  auto& [time, digest] = digests_[name];
  if (const fs::file_time_type now = fs::last_write_time(path_ / name); digest.empty() || time != now) {
    digest = digest_of_file(path_ / name);
    time = now;
  }
  return digest;
}

bool ResultFolder::is_foreign(const std::string& name) {
  if (!holds(name)) return false;
  std::error_code error;
  const bool is_link = name == result_file::snapshots_link;
  if (is_link && fs::read_symlink(path_ / name, error) == result_file::snapshots) return false;
  if (!fs::is_regular_file(path_ / name, error)) return true;
  const auto listed = manifest_.find(is_link ? result_file::snapshots : name);
  if (listed == manifest_.end()) return true;
  if (!listed->second.contains(still_growing)) return !listed->second.contains(digest_of(name));
  return is_link && !(holds(result_file::snapshots) && digest_of(name) == digest_of(result_file::snapshots));
}

void ResultFolder::require_replaceable(const FileNames& names) {
  FileNames foreign;
  for (const std::string& name : names) {
    if (!is_foreign(name)) continue;
    if (name.ends_with(".qml")) {
      warnings_->add((path_ / name).string(),
                     "this style is not Spate's, and is kept. Check that it suits the new map.");
    } else {
      foreign.push_back(name);
    }
  }
  if (foreign.empty()) return;
  refuse(
      path_.string(),
      "Spate would have to replace {}, which it did not write, or which {} been changed since. Move {} away, or choose "
      "another --out.",
      fmt::join(foreign, ", "), foreign.size() == 1 ? "has" : "have", foreign.size() == 1 ? "it" : "them");
}

void ResultFolder::require_no_input(const FileNames& names, const std::set<fs::path>& inputs) const {
  std::error_code error;
  for (const std::string& name : names) {
    if (holds(name) &&
        std::ranges::any_of(inputs, [&](const fs::path& input) { return fs::equivalent(path_ / name, input, error); }))
      refuse((path_ / name).string(),
             "this run reads the file, and its results would replace it. Choose another --out.");
  }
}

/// A GIS would show an old map's overviews and statistics with the new one. They are not Spate's, so they are renamed.
void ResultFolder::clear_companions(const std::string& map) {
  const std::string own_sidecar = map + std::string(sidecar);
  if (!is_foreign(own_sidecar)) fs::remove(path_ / own_sidecar);
  for (const std::string& name : {map + ".ovr", map + ".ovr.aux.xml", map + ".msk", own_sidecar}) {
    if (!holds(name)) continue;
    if (name == own_sidecar && !holds_only_statistics(read_if_there(path_ / name))) {
      warnings_->add((path_ / name).string(),
                     "this was saved for the earlier map, and is kept. A GIS applies it to the new one.");
      continue;
    }
    std::string aside = name + ".old";
    for (int count = 2; holds(aside); ++count) aside = fmt::format("{}.old{}", name, count);
    fs::rename(path_ / name, path_ / aside);
    warnings_->add((path_ / name).string(), "this shows the earlier map, so it now ends in {}.",
                   fs::path(aside).extension().string());
  }
}

void ResultFolder::remove(const FileNames& names) {
  save();  // what was only recognised is now listed, since the files that vouched for it go first
  for (const std::string& name : names) {
    if (name.ends_with(".tif")) clear_companions(name);
    if (!is_foreign(name)) fs::remove(path_ / name);
  }
  for (const fs::path& folder : {path_, path_ / result_file::maps}) {
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
      const std::string name = entry.path().filename();
      if (name.find(draft_mark) != std::string::npos && !name.starts_with(lock_file)) fs::remove(entry.path());
    }
  }
  std::erase_if(manifest_, [&](const auto& entry) { return !holds(entry.first); });
  save();
}

void ResultFolder::write(const std::string& name, const std::function<void(const fs::path&)>& make) {
  if (name.ends_with(".qml") && is_foreign(name)) return;
  fs::create_directories((path_ / name).parent_path());
  std::string digest;
  replace_file(path_ / name, [&](const fs::path& draft) {
    make(draft);
    require_replaceable({name});
    if (name.ends_with(".tif")) clear_companions(name);
    const fs::path draft_sidecar = draft.string().append(sidecar);  // for a CRS that the format cannot hold
    if (fs::exists(draft_sidecar)) {
      const std::string text = read_if_there(draft_sidecar);
      fs::remove(draft_sidecar);
      write_text(name + std::string(sidecar), text);
    }
    digest = digest_of_file(draft);
    manifest_[name].insert(digest);
    save();
  });
  manifest_[name] = {digest};
  digests_[name] = {fs::last_write_time(path_ / name), digest};
}

void ResultFolder::write_text(const std::string& name, std::string_view text) {
  write(name, [&](const fs::path& draft) { write_plainly(draft, text); });
}

void ResultFolder::start_growing() {
  for (const char* name : result_file::growing) {
    // A copy of a folder that was made of links shares these files with the original.
    const fs::path file = path_ / name;
    if (holds(name) && (fs::is_symlink(file) || fs::hard_link_count(file) > 1))
      replace_file(file, [&](const fs::path& draft) { fs::copy_file(file, draft); });
    manifest_[name] = {still_growing};
  }
  save();
}

void ResultFolder::finish_growing() {
  for (const char* name : result_file::growing) {
    digests_.erase(name);
    if (holds(name)) manifest_[name] = {digest_of(name)};
    if (!holds(name)) manifest_.erase(name);  // only some runs write it
  }
  save();
}

}  // namespace spate
