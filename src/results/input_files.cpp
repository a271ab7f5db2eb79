#include "results/input_files.hpp"

#include "io/files/digest.hpp"
#include "io/gis/references.hpp"
#include "parallel/shares.hpp"

namespace spate {

std::set<std::filesystem::path> InputFiles::of(const ScenarioBase& scenario) {
  std::set<std::filesystem::path> files;
  if (std::filesystem::is_regular_file(scenario.path)) files.insert(std::filesystem::absolute(scenario.path));
  for (const FileInput& file : scenario.files) {
    if (!behind_.contains(file.path)) behind_[file.path] = geo::files_behind(file);
    files.insert(behind_[file.path].begin(), behind_[file.path].end());
  }
  return files;
}

void InputFiles::share_checksums(const ScenarioBase& scenario, const SharedDem& dem, Ranks& ranks) {
  std::vector<std::string> files;
  for (const std::filesystem::path& file : ranks.is_root() ? of(scenario) : std::set<std::filesystem::path>()) {
    if (const std::optional<std::string> known = dem.checksum_of(file)) {
      checksums_[file] = *known;
    } else {
      files.push_back(file);
    }
  }
  files = joined_texts(ranks, files);
  std::vector<std::string> found;
  for (std::size_t index = ranks.rank; index < files.size(); index += ranks.size) {
    std::error_code error;
    // What only the root can see is left to it.
    if (std::filesystem::is_regular_file(files[index], error))
      found.insert(found.end(), {files[index], digest_of_file(files[index])});
  }
  found = joined_texts(ranks, found);
  for (std::size_t index = 0; index < found.size(); index += 2) checksums_[found[index]] = found[index + 1];
}

InputChecksums InputFiles::checksums_of(const ScenarioBase& scenario) {
  InputChecksums checksums;
  for (const std::filesystem::path& file : of(scenario)) {
    if (!checksums_.contains(file)) checksums_[file] = digest_of_file(file);
    checksums[file] = checksums_[file];
  }
  return checksums;
}

}  // namespace spate
