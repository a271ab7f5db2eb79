// A run as its folder holds it.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/block_cache.hpp"
#include "results/view.hpp"
#include "scenario/quantity.hpp"

namespace spate::report {

using Json = nlohmann::json;

/// NaN, or empty, if there is none.
double number_at(const Json& object, const std::string& key);
std::string text_at(const Json& object, const std::string& key);
/// An empty list, if there is none.
const Json& part_at(const Json& object, const std::string& key);

Json read_summary(const std::filesystem::path& folder);

/// Results of earlier versions lack the places, the checksums and the dams' outflow. Their reports do without.
struct StoredRun {
  /// Throws InputError unless the folder holds a run that has ended.
  explicit StoredRun(std::filesystem::path results);

  [[nodiscard]] bool has(Quantity map) const;
  /// A map, or the bed.
  [[nodiscard]] Field open(Quantity map) const;
  /// The flood with its surroundings.
  [[nodiscard]] const View& flooded() const;

  std::filesystem::path folder;
  Json summary;
  Grid grid;
  double arrival_depth;

 private:
  mutable std::optional<View> flooded_;
  mutable std::map<Quantity, std::shared_ptr<BlockCache>> decoded_;
};

}  // namespace spate::report
