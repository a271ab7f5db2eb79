// A run as its folder holds it.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/block_cache.hpp"
#include "scenario/quantity.hpp"

namespace spate::report {

using Json = nlohmann::json;

/// Results of earlier versions lack the places, the checksums and the dams' outflow. Their reports do without.
struct StoredRun {
  /// Throws InputError unless the folder holds a run that has ended.
  explicit StoredRun(std::filesystem::path results);

  [[nodiscard]] bool has(Quantity map) const;
  [[nodiscard]] Field open(Quantity map) const;

  /// The summary, the key figures, the gauges' table, and the series in about `points` points.
  [[nodiscard]] Json describe(std::size_t points, std::size_t text_bytes) const;

  std::filesystem::path folder;
  Json summary;
  Grid grid;
  double arrival_depth;

 private:
  mutable std::map<Quantity, std::shared_ptr<BlockCache>> decoded_;
};

}  // namespace spate::report
