// The structures' rows in their one table, and their entries in the summary.
#pragma once

#include "processes/process.hpp"
#include "processes/structures/structure.hpp"

namespace spate {

inline constexpr const char* structure_file = "structures.csv";

/// What the results need of a structure on the grid.
struct ListedStructure {
  Structure source;
  std::array<double, 2> floors{};  ///< the levels that stand for a dry side: upstream, and downstream
};

/// The structures of one process. Each process's follow those of the one before.
struct StructureList {
  std::vector<ListedStructure> items;
  std::size_t first = 0;  ///< among all

  [[nodiscard]] std::vector<Polyline> lines() const;
  void add_to(Tally& tally) const;
  void add_series(std::vector<SeriesTable>& tables) const;
  /// `describe` adds to one's entry.
  void summarise(const Outcome& outcome, nlohmann::ordered_json& summary,
                 const std::function<void(std::size_t, nlohmann::ordered_json&)>& describe) const;
  /// A few get a line each, and many get one together.
  void describe(const std::string& kind, Words& lines, const std::function<std::string(std::size_t)>& in_words) const;
};

}  // namespace spate
