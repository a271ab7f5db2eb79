// The faces where the domain ends.
#pragma once

#include "mesh/site.hpp"

namespace spate {

/// The first four are in the order of Side.
enum class Edge : std::uint8_t { west, east, north, south, nodata, all };
inline const std::vector<std::string> edge_names{"west", "east", "north", "south", "nodata", "all"};

struct EdgeFace {
  Face face;
  Edge edge;
};

/// Each with the edge that it belongs to: one of the DEM's four, or nodata. Small voids inside the DEM are left out:
/// they are always walls. Any void gets a warning, unless terrain.voids is set.
std::vector<EdgeFace> find_edge_faces(const Site& site);

}  // namespace spate
