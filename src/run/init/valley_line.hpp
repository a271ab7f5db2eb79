// Straight lines across a valley.
#pragma once

#include "core/block_cache.hpp"

namespace spate {

struct LineAcross {
  Polyline line;   ///< from the right bank to the left, so that the water comes from its left
  double area;     ///< m2 between the ground and the level
  bool is_closed;  ///< both ends reach the level, or the end of the DEM
};

struct Span {
  double level;      ///< that the ends are to reach
  double longest;    ///< of each half
  double bridged;    ///< higher ground that is narrower than this does not end the line
  int most_degrees;  ///< from square to the way downstream
};

/// Through a point of the valley's floor, at every few degrees.
std::vector<LineAcross> lines_across(BlockCache& bed, Point floor, Point downstream, const Span& span);

}  // namespace spate
