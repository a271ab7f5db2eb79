// The features of a vector file or a table with their fields, one at a time, so that there may be millions.
#pragma once

#include "io/gis/vectors.hpp"

namespace spate::geo {

struct Feature {
  std::string name;
  Shapes shapes;                   ///< in the grid's CRS
  std::vector<double> numbers;     ///< of the fields that were asked for; NaN for none
  std::int64_t id = 0;             ///< in its file, or its row
  std::vector<std::string> texts;  ///< likewise; empty for none
};

struct NumberField {
  std::string name;
  std::string other_names;  ///< parted by spaces
  bool required = false;
  bool may_be_negative = false;
  bool is_length = false;  ///< it comes in m, from any unit in its header
};

struct FeatureRequest {
  ShapeInput source;
  std::vector<ShapeKind> kinds;  ///< the first is the one that is looked for most
  std::vector<NumberField> fields;
  std::vector<NumberField> text_fields;
  /// In a table with a row for each point of a line, this field gives the line's heights.
  std::optional<std::size_t> height_field;
  bool is_layer = true;  ///< or else one shape, which like a list of coordinates need not name its CRS
};

/// By its extension, and for a GeoPackage by its content.
bool holds_features(const FileInput& file);

/// Also visits those that lie off the grid; one that cannot be put in its CRS has no shapes. Refuses a negative number,
/// and a source with no feature on the grid.
void read_features(const FeatureRequest& request, const Grid& grid, Warnings& warnings,
                   const std::function<void(Feature&)>& visit);

/// For such a source, which lies in `extent`.
[[noreturn]] void refuse_off_grid(const Origin& origin, const Box& extent, bool lacks_crs, const Grid& grid);

void warn_of_missing_crs(const Origin& origin, Warnings& warnings);

}  // namespace spate::geo
