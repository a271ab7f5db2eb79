// Points, lines and areas as the rows of a table.
#pragma once

#include "io/inputs.hpp"
#include "io/tables/csv.hpp"

namespace spate {

struct NamedGeometry {
  std::string name, wkt;
  Origin origin;
};

/// It has points, or well-known text.
struct PointTable {
  std::vector<NamedPoint> points;  ///< those of one line or ring follow one another, and share a name
  std::vector<NamedGeometry> geometries;
  bool in_degrees = false;  ///< the headers say longitude and latitude
};

/// One for each row.
PointTable read_places(const CsvTable& table);

/// A row of two small whole numbers within `extent` may be a point there, and is not taken for counts unless a name
/// stands above it.
PointTable read_point_table(TableRows rows, ShapeKind kind, const Box& extent);

}  // namespace spate
