// A scenario as plain data, checked as far as is possible without a grid. docs/scenario.md describes the keys.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scenario/geometry.hpp"
#include "scenario/messages.hpp"
#include "scenario/range.hpp"
#include "scenario/settings.hpp"
#include "step/step_data.hpp"

namespace spate {

inline constexpr int scenario_format_version = 1;

struct FileInput {
  std::filesystem::path path;  ///< absolute
  std::string variable;        ///< of a netCDF file that holds several
  Origin origin;
};

/// A number, or a raster.
struct FieldInput {
  double value = 0;
  std::optional<FileInput> raster;
  Range range;
  Origin origin;
};

struct TerrainInput {
  FileInput dem;
  std::optional<double> cell_size;
};

struct InitialInput {
  std::optional<FieldInput> level, depth, discharge_x, discharge_y, concentration;
};

struct DamInput {
  std::string name;
  Polyline line;
  double level = 0;
  std::optional<Point> reservoir;
  std::optional<double> concentration;
  Origin origin;
};

struct BoundaryInput {
  std::vector<Side> edges;
  BoundaryType type = BoundaryType::wall;
  Series value, inflow_depth;
  Origin origin;
};

struct GaugeInput {
  std::string name;
  Point point{};
  Origin origin;
};

struct OutputInput {
  double snapshot_interval = 0, series_interval = 0;
  double arrival_depth = 0;
};

struct Scenario {
  std::filesystem::path path;
  std::string title;
  TerrainInput terrain;
  std::optional<FieldInput> manning;  ///< none: no friction
  InitialInput initial;
  std::vector<DamInput> dams;
  std::vector<BoundaryInput> boundaries;
  std::vector<GaugeInput> gauges;
  double end_time = 0;
  std::string start_date;  ///< of t = 0, in UTC, as "2000-01-01 00:00:00"
  double gravity = 0;
  Numerics numerics;
  OutputInput output;
  bool solute = false;

  std::string as_run;                        ///< TOML with the defaults filled in and absolute paths
  std::vector<std::filesystem::path> files;  ///< every file that it reads, itself included
};

/// `settings` are "key=value" and override the file. Throws InputError.
Scenario read_scenario(const std::filesystem::path& path, const std::vector<std::string>& settings, Warnings& warnings);

}  // namespace spate
