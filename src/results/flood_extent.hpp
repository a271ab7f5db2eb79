// How far a flood has spread.
#pragma once

#include <filesystem>

#include "results/result_folder.hpp"
#include "solver/mapped_results.hpp"

namespace spate {

/// Of the cells that reached the arrival depth, in m2.
struct FloodedAreas {
  double all;
  double newly;  ///< after t = 0
};
FloodedAreas flooded_areas(MappedResults& results);

/// The area whose maximum total depth exceeds each multiple of 0.1 m.
void write_flooded_areas(ResultFolder& folder, MappedResults& results);

}  // namespace spate
