#include "results/input_files.hpp"

#include "io/files/digest.hpp"
#include "io/gis/references.hpp"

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

InputChecksums InputFiles::checksums_of(const ScenarioBase& scenario) {
  InputChecksums checksums;
  for (const std::filesystem::path& file : of(scenario)) {
    if (!checksums_.contains(file)) checksums_[file] = digest_of_file(file);
    checksums[file] = checksums_[file];
  }
  return checksums;
}

}  // namespace spate
