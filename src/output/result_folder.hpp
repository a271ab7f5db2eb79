// The folder of a run's results, and the names in it.
#pragma once

#include <array>
#include <filesystem>
#include <vector>

namespace spate {

namespace result_file {

inline constexpr const char* snapshots = "snapshots.h5";
inline constexpr const char* snapshots_link = "snapshots.nc";
inline constexpr const char* gauges = "gauges.csv";
inline constexpr const char* sections = "sections.csv";
inline constexpr const char* flooded_area = "flooded_area.csv";
inline constexpr const char* mass_balance = "mass_balance.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* scenario = "scenario.toml";
inline constexpr std::array all{snapshots,    snapshots_link, gauges,  sections,
                                mass_balance, flooded_area,   summary, scenario};

inline constexpr const char* maps = "maps";

}  // namespace result_file

/// Refuses a folder whose files a run would replace, unless `overwrite` is set; and always if one of them is an input.
void check_result_folder(const std::filesystem::path& folder, bool overwrite,
                         const std::vector<std::filesystem::path>& inputs);

/// Makes the folder, and removes the files that a run writes. Nothing else in it is touched.
void clear_result_folder(const std::filesystem::path& folder);

}  // namespace spate
