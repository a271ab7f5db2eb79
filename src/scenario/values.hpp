// The kinds of value that a key may hold in more than one form.
#pragma once

#include "io/tables/level_table.hpp"
#include "scenario/table.hpp"

namespace spate {

/// The keys `file` and `sheet`.
FileInput read_file_and_sheet(Table& table);

/// A number, or the path of a raster.
FieldInput read_field(Table& table, const std::string& key, Range range, std::optional<double> fallback = {});
std::optional<FieldInput> read_optional_field(Table& table, const std::string& key, Range range);

/// A number, [[t, value], ...] or a table in a file: its path, or that with the keys that say how to read it. After
/// [time].
Series read_series(Table& table, const std::string& key, Measure measure);

/// None if the key is left out. Naming a concentration anywhere turns solute transport on.
Series read_solute_series(Table& table, const std::string& key, Measure measure = Measure::concentration);

/// [[level, value], ...], or a table in a file.
Series read_by_level(Table& table, const std::string& key, ByLevel kind);

/// Coordinates, or the path of a vector file; or either with its CRS.
ShapeInput read_shape(Table& table, const std::string& key, ShapeKind kind, bool may_have_heights = false);

/// The one that is given of the keys "point", "line" and "area".
ShapeInput read_place(Table& table, const Words& keys);

/// A name that no earlier item has; by default the kind and a number.
std::string read_name(Table& table, std::string_view kind, std::size_t earlier);

}  // namespace spate
