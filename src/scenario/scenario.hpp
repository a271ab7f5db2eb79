// A scenario as plain data, checked as far as is possible without a grid. docs/scenario.md describes the keys.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "scenario/geometry.hpp"
#include "scenario/messages.hpp"
#include "scenario/quantity.hpp"
#include "scenario/range.hpp"
#include "scenario/series_table.hpp"
#include "scenario/settings.hpp"
#include "step/step_data.hpp"

namespace spate {

inline constexpr int scenario_format_version = 1;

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
};

struct EditInput {
  ShapeInput place;
  double value;
  bool relative;  ///< raised by the value, not set to it
};

enum class Voids : std::uint8_t { wall, fill };

struct TerrainInput {
  std::vector<FileInput> dem;
  std::optional<std::vector<double>> nodata;  ///< an empty list says that there is no other
  std::optional<Voids> voids;
  std::optional<bool> counts_down;
  std::optional<double> cell_size;
  std::string crs;
  Origin crs_origin;
  std::optional<ShapeInput> clip;
  std::optional<double> vertical_unit;  ///< m
  std::vector<EditInput> edits;

  [[nodiscard]] const Origin& origin() const { return dem.front().origin; }
};

struct FrictionZone {
  ShapeInput area;
  double roughness;
};

struct FrictionInput {
  bool darcy, second_order;
  FieldInput roughness;
  std::optional<FileInput> landcover;
  std::map<double, double> roughness_by_class;
  std::vector<FrictionZone> zones;
};

struct WaterZone {
  ShapeInput area;
  double value;
  bool is_level;  ///< or else a depth
};

struct InitialInput {
  std::optional<FieldInput> level, depth, discharge_x, discharge_y, concentration;
  std::vector<WaterZone> zones;
};

/// What is left out follows Froehlich (2008).
struct BreachInput {
  bool piping = false;
  std::optional<ShapeInput> centre;
  std::optional<double> bottom_level, bottom_width, side_slope, duration;
  Origin origin;
};

enum class Failure : std::uint8_t { instant, breach, none };

struct DamInput {
  std::string name;
  ShapeInput line;
  bool is_levee = false;                ///< it fills no pool
  double level = 0, crest = 0;          ///< a levee has no level, nor a crest if the DEM gives that: they are NaN
  std::optional<ShapeInput> reservoir;  ///< of a levee, a point in its river
  bool in_dem = false;
  std::optional<double> concentration;
  Failure failure = Failure::instant;
  double start = never, trigger_level = never;
  BreachInput breach;
  Origin origin;
};

/// The first four are in the order of Side.
enum class Edge : std::uint8_t { west, east, north, south, nodata, all };
inline const std::vector<std::string> edge_names{"west", "east", "north", "south", "nodata", "all"};

struct BoundaryInput {
  Edge edge = Edge::all;
  std::optional<ShapeInput> line;  ///< instead of the edge
  BoundaryType type = BoundaryType::wall;
  Series value, inflow_depth, concentration;
  Origin origin;
};

struct InflowInput {
  ShapeInput place;
  Series discharge, concentration, solute_rate;
};

/// With a file, the name is empty and the file gives the names.
struct GaugeInput {
  std::string name;
  ShapeInput points;
};

struct SectionInput {
  std::string name;
  ShapeInput line;
};

struct OutputInput {
  double snapshot_interval = 0, series_interval = 0;
  double checkpoint_interval = 0;  ///< on the wall clock
  double arrival_depth = 0;
  std::set<Quantity> maps;
};

inline constexpr const char* file_setting = "a file";

/// One key's value as run, in TOML; or for a path just `file_setting`.
struct Setting {
  std::string value;
  bool given = false;  ///< not a default
};

/// What was read for a series, for people to check.
struct SeriesFacts {
  std::string key, file;
  SeriesSource source;
  Measure measure;
  double first_time, last_time;  ///< s
  // Within the run.
  double peak, peak_time;
  std::optional<double> total;  ///< m3 of a discharge, or mm of rain
};

struct Scenario {
  std::filesystem::path path;
  std::string title;
  TerrainInput terrain;
  std::optional<FrictionInput> friction;
  InitialInput initial;
  std::vector<DamInput> dams;
  std::vector<BoundaryInput> boundaries;
  std::vector<GaugeInput> gauges;
  std::vector<SectionInput> sections;
  std::vector<InflowInput> inflows;
  Series rain;                             ///< mm/h
  std::optional<FieldInput> infiltration;  ///< mm/h
  double end_time = 0;
  std::optional<double> start_date;  ///< of t = 0, in seconds since 1970 (UTC)
  bool start_lacks_zone = false;
  double gravity = 0;
  double viscosity = 0, diffusivity = 0;
  Numerics numerics;
  Adaptivity adaptivity;
  OutputInput output;
  bool solute = false;

  std::string as_run;                       ///< TOML with the defaults filled in and absolute paths
  std::map<std::string, Setting> settings;  ///< the same by dotted key
  std::vector<FileInput> files;             ///< that it names
  std::vector<SeriesFacts> series;
};

/// `settings` are "key=value" and override the file. Throws InputError.
Scenario read_scenario(const std::filesystem::path& path, const std::vector<std::string>& settings, Warnings& warnings);

/// The same from a text that is to be saved at `path`.
Scenario parse_scenario(const std::string& text, const std::filesystem::path& path,
                        const std::vector<std::string>& settings, Warnings& warnings);

/// Each value as TOML by its dotted key, from a scenario as run. None if it is not TOML.
std::map<std::string, std::string> values_in(const std::string& as_run);

/// A text as a TOML string, in quotes.
std::string format_text(const std::string& text);

}  // namespace spate
