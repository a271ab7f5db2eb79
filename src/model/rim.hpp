// The faces where the domain ends.
#pragma once

#include "model/study.hpp"

namespace spate {

/// Each with the edge that it belongs to: one of the DEM's four, or nodata. Small voids inside the DEM are not part of
/// the rim: they are always walls. Any void gets a warning, unless terrain.voids is set.
std::vector<RimFace> find_rim(const Study& study, const TerrainInput& terrain, Warnings& warnings);

}  // namespace spate
