// What culverts, weirs and bridges share: they come from the scenario or from a layer, with the same keys.
#pragma once

#include "mesh/site.hpp"
#include "scenario/table.hpp"

namespace spate {

/// A key, and the field of that name.
struct Attribute {
  const char* key;
  Range range;
  bool is_length = true;
  const char* other_names = "";  ///< of the field, parted by spaces
};

struct StructureKind {
  std::string name;
  std::vector<Attribute> numbers;
  Words words;
  bool has_heights = false;  ///< its first number may come from the line's Z values instead

  /// With those of every kind.
  [[nodiscard]] Words keys(const Words& further) const;
};

struct StructureValues {
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> words;
};

/// One table of the scenario.
struct StructureInput {
  std::string name;  ///< empty for a layer
  ShapeInput line;
  bool is_layer = false, skips_outside = false;
  StructureValues values;  ///< for a layer, where a feature has none
  Origin origin;
};

/// On the grid's coordinates, and not yet on its cells.
struct Structure {
  std::string kind, name;
  Origin origin;  ///< which names it
  std::vector<Polyline> lines;
  std::vector<std::vector<double>> heights;  ///< for each line; empty where it has none
  StructureValues values;
  bool is_from_layer = false, skips_outside = false;

  [[nodiscard]] bool has(const std::string& key) const { return values.numbers.contains(key); }
  /// Without a fallback, it is required.
  [[nodiscard]] double number(const std::string& key, std::optional<double> fallback = {}) const;
  [[nodiscard]] std::string word(const std::string& key, const std::string& fallback = "") const;
  /// Refuses it, unless the scenario asks to leave such out.
  void require_skipped(std::string_view fault, const Grid& grid, Warnings& warnings) const;
};

/// `read_more` takes the keys that are neither among the kind's numbers nor text.
StructureInput read_structure(Table& table, const StructureKind& kind, std::size_t earlier,
                              const std::function<void(StructureInput&)>& read_more = {});

/// One, or those of a layer. For that, a line of `spate check` is added to `notes`.
std::vector<Structure> open_structures(const StructureInput& input, const StructureKind& kind, Site& site,
                                       Words& notes);

std::vector<Polyline> lines_of(const std::vector<Structure>& structures);

/// Their places in the list, so that each block of the terrain is read about once.
std::vector<std::size_t> in_order_of_blocks(const std::vector<Structure>& structures, const Grid& grid);

/// Tells of the first few with a fault by name, and counts the rest.
class SharedFault {
 public:
  SharedFault(std::string kind, Warnings& warnings) : kind_(std::move(kind)), warnings_(&warnings) {}

  void add(const Structure& structure, const std::string& text);
  void finish(std::string_view fault) const;

 private:
  static constexpr int most_named = 5;
  std::string kind_;
  Warnings* warnings_;
  int count_ = 0;
};

}  // namespace spate
