// The maps that sum up the members of a sweep.
#pragma once

#include <filesystem>
#include <vector>

namespace spate {

inline constexpr const char* member_table = "members.csv";
inline constexpr const char* envelope_map = "maps/envelope_total_depth.tif";
inline constexpr const char* share_map = "maps/flood_share.tif";

/// On the finest member's grid, widened to hold them all. A coarser member gives each cell the value at its centre.
void write_envelope(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& members);

}  // namespace spate
