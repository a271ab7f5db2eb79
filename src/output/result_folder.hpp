// The folder of a run's results, and the names in it.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <vector>

#include "output/raw_file.hpp"

namespace spate {

namespace result_file {

inline constexpr const char* snapshots = "snapshots.h5";
inline constexpr const char* snapshots_link = "snapshots.nc";
inline constexpr const char* gauges = "gauges.csv";
inline constexpr const char* sections = "sections.csv";
inline constexpr const char* dams = "dams.csv";
inline constexpr const char* report = "report.html";
inline constexpr const char* hazard_picture = "maps/max_total_depth.png";
inline constexpr const char* outlines = "maps/flood.gpkg";
inline constexpr const char* flooded_area = "flooded_area.csv";
inline constexpr const char* mass_balance = "mass_balance.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* scenario = "scenario.toml";
inline constexpr const char* checkpoint = "checkpoint.h5";
/// Those that grow as the run goes, and that a resumed run keeps.
inline constexpr std::array growing{snapshots, snapshots_link, gauges, sections, dams, mass_balance};
/// Those that are written whole at a run's end. The summary vouches for the others, so it is removed first.
inline constexpr std::array closing{summary, report, hazard_picture, outlines, flooded_area};

inline constexpr const char* maps = "maps";

}  // namespace result_file

/// A folder for results, which no other run can take while this lives.
class ResultFolder {
 public:
  /// Writes nothing. Refuses a folder in use, or in which the results would replace one of the inputs.
  ResultFolder(std::filesystem::path path, const std::vector<std::filesystem::path>& inputs);

  /// Refuses a folder that holds results.
  void require_empty() const;

  /// Makes the folder, and removes the files that a run writes. Nothing else in it is touched.
  void clear();
  /// Removes only those that are written at a run's end.
  void clear_closing_files();

 private:
  void take();

  std::filesystem::path path_;
  std::optional<RawFile> lock_;
};

}  // namespace spate
