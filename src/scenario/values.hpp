// The kinds of value that a key may hold in more than one form.
#pragma once

#include "scenario/csv_inputs.hpp"
#include "scenario/table.hpp"

namespace spate {

/// A number, or the path of a raster.
FieldInput read_field(Table& table, const std::string& key, Range range, std::optional<double> fallback = {});
std::optional<FieldInput> read_optional_field(Table& table, const std::string& key, Range range);

/// A number, [[t, value], ...] or the path of a CSV file. After [time].
Series read_series(Table& table, const std::string& key, Measure measure);

/// Coordinates, or the path of a vector file.
ShapeInput read_shape(Table& table, const std::string& key, ShapeKind kind);

/// The one that is given of the keys "point", "line" and "area".
ShapeInput read_place(Table& table, const Words& keys);

/// A name that no earlier item has; by default the kind and a number.
template <class Item>
std::string read_name(Table& table, const std::vector<Item>& earlier, std::string_view kind) {
  std::string name = table.text("name", fmt::format("{} {}", kind, earlier.size() + 1));
  if (name.empty()) refuse(table.origin("name"), "the name is empty. Give one, or leave the key out.");
  if (std::ranges::find(earlier, name, &Item::name) != earlier.end()) {
    refuse(table.origin("name"), "there is already a {} named '{}'. Give each its own name.", kind, name);
  }
  return name;
}

}  // namespace spate
