// Shapes a lake's bed so that it holds a known volume, and drains to its dam.
#pragma once

#include "processes/dam/reservoir.hpp"
#include "processes/dam/survey.hpp"

namespace spate {

/// Adds the bed's heights. Refuses a lake that spills, and a volume that the valley cannot hold.
Reservoir carve_lake(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, const Barriers& barriers,
                     BlockCache& bed, CellValues<double>& heights, Warnings& warnings);

}  // namespace spate
