// What users name as input: files, fields, shapes and terrain.
#pragma once

#include <filesystem>
#include <optional>

#include "core/faces.hpp"
#include "core/messages.hpp"
#include "core/range.hpp"
#include "core/series.hpp"

namespace spate {

struct FileInput {
  std::filesystem::path path;  ///< absolute; it may lead into an archive
  std::string variable;        ///< of a netCDF file that holds several
  std::string layer;           ///< of a vector file that holds several, or a workbook's sheet
  Origin origin;
};

/// A number, or a raster.
struct FieldInput {
  double value = 0;
  std::optional<FileInput> raster;
  Range range;
  Origin origin;
};

struct NamedPoint {
  std::string name;
  Point point{};
  Origin origin;
};

enum class ShapeKind : std::uint8_t { point, line, area };

/// Coordinates, or a vector file.
struct ShapeInput {
  ShapeKind kind = ShapeKind::point;
  Polyline points;
  std::optional<FileInput> file;
  std::string crs;  ///< in place of the file's, or the grid's
  Origin origin;
  std::vector<double> heights;  ///< of the points, if they are given
};

struct EditInput {
  ShapeInput place;
  double value;
  bool relative;  ///< raised by the value, not set to it
};

enum class Voids : std::uint8_t { wall, fill };

enum class Conditioning : std::uint8_t { none, breach, fill };

struct ConditionInput {
  Conditioning method = Conditioning::breach;
  double max_depth = 10, max_length = 1000;  ///< m: of a trench, or of a pit that is filled
  std::optional<ShapeInput> keep;
  Origin origin;
};

struct TerrainInput {
  std::vector<FileInput> dem;
  std::optional<std::vector<double>> nodata;  ///< an empty list says that there is no other
  std::optional<Voids> voids;
  std::optional<bool> counts_down;
  std::optional<double> cell_size;
  bool subgrid = false;
  Origin subgrid_origin;
  std::string crs;
  Origin crs_origin;
  std::optional<ShapeInput> clip;
  std::optional<double> vertical_unit;  ///< m
  std::vector<EditInput> edits;
  std::optional<ConditionInput> condition;

  [[nodiscard]] const Origin& origin() const { return dem.front().origin; }
};

}  // namespace spate
