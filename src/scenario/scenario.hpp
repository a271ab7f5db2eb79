// A scenario as plain data, checked as far as is possible without a grid. docs/scenario.md describes the keys.
#pragma once

#include <functional>
#include <map>

#include "io/inputs.hpp"
#include "io/tables/series_table.hpp"
#include "scenario/presentation.hpp"
#include "scenario/settings.hpp"

namespace spate {

using Words = std::vector<std::string>;

inline constexpr int scenario_format_version = 1;

struct FrictionZone {
  ShapeInput area;
  double roughness;
};

struct FrictionInput {
  bool darcy, second_order;
  FieldInput roughness;
  std::optional<FileInput> landcover;
  std::map<double, double> roughness_by_class;  ///< NaN for a code that means no data
  std::vector<FrictionZone> zones;
  std::string built_in_classes;  ///< the table's name, if it is not a file
};

struct WaterZone {
  ShapeInput area;
  double value;
  bool is_level;  ///< or else a depth
};

struct InitialInput {
  std::optional<FieldInput> level, depth, discharge_x, discharge_y, concentration;
  std::vector<WaterZone> zones;
  std::optional<FileInput> from;  ///< a folder of results
};

struct OutputInput {
  double snapshot_interval = 0, series_interval = 0;  ///< zero leaves it to a run that ends by itself
  double checkpoint_interval = 0;                     ///< on the wall clock
};

struct StudyInput {
  Series flood;     ///< empty if there is no flood day
  std::string dam;  ///< its name; empty for the first
  int samples = 0;
  std::uint64_t seed = 1;
  bool samples_flood_day = false;
  Origin origin;
};

/// Only `spate study` and `spate check` read [study], so that it has no part in a run's results.
enum class StudyKeys : std::uint8_t { skipped, read };

inline constexpr std::size_t most_scenario_bytes = 4'000'000;
inline constexpr const char* snapshots_of_a_run = "snapshots.h5";
inline constexpr const char* terrain_change_map = "maps/terrain_change.tif";
inline constexpr const char* file_setting = "a file";
/// The path of a scenario that a program made. Its lines mean nothing to the user.
inline constexpr const char* unsaved_scenario = "<scenario>";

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

/// All but the processes' tables.
struct ScenarioBase : RunSettings {
  std::filesystem::path path;
  std::string title;
  TerrainInput terrain;
  std::optional<FrictionInput> friction;
  InitialInput initial;
  std::optional<double> start_date;  ///< of t = 0, in seconds since 1970 (UTC)
  bool start_lacks_zone = false;
  OutputInput output;
  Presentation presentation;
  std::optional<ExposureInput> exposure;
  StudyInput study;
  bool has_rain = false, has_crest = false;  ///< some numerics do not suit them

  std::string as_run;                       ///< TOML with the defaults filled in and absolute paths
  std::map<std::string, Setting> settings;  ///< the same by dotted key
  std::vector<FileInput> files;             ///< that it names
  std::vector<SeriesFacts> series;
};

struct ProcessTables {
  Words inputs, outputs;  ///< their names
  std::function<void(Table& root)> read;
};

/// From a text that is, or will be, at `path`. `settings` are "key=value", or "!key" to leave one out. Throws
/// InputError.
ScenarioBase parse_tables(const std::string& text, const std::filesystem::path& path, const Words& settings,
                          const ProcessTables& processes, StudyKeys study, Warnings& warnings);

/// Each value as TOML by its dotted key, from a scenario as run. None if it is not TOML.
std::map<std::string, std::string> values_in(const std::string& as_run);

/// The table [terrain] alone, as TOML, with the settings applied.
std::string terrain_in(const std::string& text, const std::filesystem::path& path, const Words& settings);

/// A text as a TOML string, in quotes.
std::string format_text(const std::string& text);

}  // namespace spate
