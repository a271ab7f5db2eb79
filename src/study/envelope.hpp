// The maps that sum up the members of a sweep.
#pragma once

#include <filesystem>
#include <vector>

#include "results/result_folder.hpp"

namespace spate {

/// On the finest member's grid, widened to hold them all. A coarser member gives each cell the value at its centre.
void write_envelope(ResultFolder& folder, const std::vector<std::filesystem::path>& members);

}  // namespace spate
