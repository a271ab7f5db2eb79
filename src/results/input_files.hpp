// The files that a scenario reads, and their checksums.
#pragma once

#include <set>

#include "mesh/shared_dem.hpp"
#include "scenario/scenario.hpp"

namespace spate {

using InputChecksums = std::map<std::string, std::string>;  ///< SHA-256, by path

/// It looks at each file once, however many scenarios name it.
class InputFiles {
 public:
  /// The scenario's own file, those that it names, and those that they refer to.
  std::set<std::filesystem::path> of(const ScenarioBase& scenario);
  InputChecksums checksums_of(const ScenarioBase& scenario);
  /// Takes the checksums ahead, for the root. All ranks must make the call, and take the files in turn.
  void share_checksums(const ScenarioBase& scenario, const SharedDem& dem, Ranks& ranks);

 private:
  std::map<std::filesystem::path, std::set<std::filesystem::path>> behind_;
  InputChecksums checksums_;
};

}  // namespace spate
