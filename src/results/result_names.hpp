// The names in a folder of results.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "processes/model.hpp"

namespace spate {

inline constexpr int result_format_version = 1;

namespace result_file {

inline constexpr const char* snapshots = snapshots_of_a_run;
inline constexpr const char* snapshots_link = "snapshots.nc";
inline constexpr const char* gauges = Probes::gauge_file;
inline constexpr const char* sections = Probes::section_file;
inline constexpr const char* dams = Dams::dam_file;
inline constexpr const char* structures = structure_file;
inline constexpr const char* report = "report.html";
inline constexpr const char* printed_report = "report.pdf";
inline constexpr const char* places = "places.csv";
inline constexpr const char* consequences = "maps/consequences.gpkg";
inline constexpr const char* outlines_style = "maps/flood.qml";
inline constexpr const char* outlines_for_earth = "maps/flood.kmz";
inline constexpr const char* hazard_picture = "maps/max_total_depth.png";
inline constexpr const char* outlines = "maps/flood.gpkg";
inline constexpr const char* flooded_area = "flooded_area.csv";
inline constexpr const char* mass_balance = "mass_balance.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* scenario = "scenario.toml";
inline constexpr const char* checkpoint = "checkpoint.h5";
/// Those that grow as the run goes, and that a resumed run keeps.
inline const std::vector<const char*> growing = [] {
  std::vector<const char*> names{snapshots, mass_balance};
  for (const SeriesTable& table : Model().series_tables()) names.push_back(table.file);
  return names;
}();
/// Those that are written whole at a run's end. The summary vouches for the others, so it is removed first.
inline constexpr std::array closing{summary,  report,         printed_report,     hazard_picture,
                                    outlines, outlines_style, outlines_for_earth, flooded_area,
                                    places,   consequences};

inline constexpr const char* maps = "maps";

// A sweep's.
inline constexpr const char* members = "members.csv";
inline constexpr const char* envelope_map = "maps/envelope_total_depth.tif";
inline constexpr const char* share_map = "maps/flood_share.tif";

// A study's, beside a summary, the reports and the places.
inline constexpr const char* samples = "samples.csv";
inline constexpr const char* bands = "bands.csv";
inline constexpr const char* increment_map = "maps/incremental_depth.tif";
inline constexpr const char* probability_map = "maps/flood_probability.tif";
inline constexpr std::array percentile_maps{"maps/total_depth_p10.tif", "maps/total_depth_p50.tif",
                                            "maps/total_depth_p90.tif"};
inline constexpr const char* sunny_day = "sunny-day";
inline constexpr const char* flood_day = "flood-day";
inline constexpr const char* flood_day_intact = "flood-day-intact";

/// The checksums of what Spate wrote into the folder.
inline constexpr const char* manifest = "spate-files.json";

}  // namespace result_file

using FileNames = std::vector<std::string>;

inline std::string map_name(const QuantityKind& kind) {
  return std::string(result_file::maps) + "/" + kind.name + ".tif";
}
inline std::string style_of(const std::string& map) { return map.substr(0, map.rfind('.')) + ".qml"; }

/// In the order in which they are removed: no file outlives one that it vouches for.
inline FileNames names_of_run(bool only_closing) {
  FileNames names(result_file::closing.begin(), result_file::closing.end());
  for (const QuantityKind& kind : map_kinds) names.insert(names.end(), {map_name(kind), style_of(map_name(kind))});
  names.emplace_back(terrain_change_map);
  names.emplace_back(result_file::snapshots_link);  // a copy of the folder may have made it a copy
  if (only_closing) return names;
  names.insert(names.end(), {result_file::checkpoint, result_file::scenario});
  names.insert(names.end(), result_file::growing.begin(), result_file::growing.end());
  return names;
}

inline FileNames with_styles(FileNames names) {
  for (const std::string& name : FileNames(names)) {
    if (name.ends_with(".tif")) names.push_back(style_of(name));
  }
  return names;
}

// These sum up the members, beside the table of them.
inline const FileNames names_of_sweep =
    with_styles({result_file::report, result_file::printed_report, result_file::envelope_map, result_file::share_map});
inline const FileNames names_of_study = with_styles(
    {result_file::summary, result_file::report, result_file::printed_report, result_file::places, result_file::samples,
     result_file::bands, result_file::outlines_for_earth, result_file::increment_map, result_file::probability_map,
     result_file::percentile_maps[0], result_file::percentile_maps[1], result_file::percentile_maps[2]});

}  // namespace spate
