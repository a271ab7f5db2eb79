// The surface of a lake, as a DEM shows it.
#pragma once

#include "mesh/relief.hpp"

namespace spate {

struct FlatLake {
  double level, highest;  ///< the two differ by the DEM's noise
  double shallows;        ///< the highest ground that joins its parts
  double area;            ///< m2, within the relief
  std::vector<int> members;
};

struct LakeSearch {
  double lowest, highest;  ///< of its level
  double scale;            ///< the dam's height
  double pixel_size;       ///< of the DEM
  std::function<bool(Point)> is_near;
};

/// The largest stretch of level ground that has mostly higher ground round it, and comes near.
std::optional<FlatLake> find_flat_lake(const Relief& relief, const LakeSearch& search);

}  // namespace spate
