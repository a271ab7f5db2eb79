// The 10th, 50th and 90th percentiles, of numbers and of maps.
#pragma once

#include <array>
#include <span>

#include "results/result_folder.hpp"

namespace spate {

using Percentiles = std::array<double, 3>;

/// Linear between the sorted values, the least of which is the 0th. Sorts them.
Percentiles percentiles_of(std::span<float> values);

/// Of D, with dry ground as 0; and the share of the runs that flood each cell. The runs are on one grid.
void write_percentile_maps(ResultFolder& folder, const std::vector<std::filesystem::path>& runs);

}  // namespace spate
