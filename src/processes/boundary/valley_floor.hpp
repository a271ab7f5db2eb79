// The slope with which a valley reaches the domain's edge.
#pragma once

#include <map>

#include "core/block_cache.hpp"
#include "core/faces.hpp"

namespace spate {

class ValleyFloor {
 public:
  static constexpr int most_cells = 200;  ///< that it looks inwards

  explicit ValleyFloor(BlockCache& bed) : bed_(&bed) {}

  /// How far the floor of the valley that a face lies in would fall in one cell outwards, in m. It is fitted over a
  /// reach that is long enough for a DEM's noise and rounding not to matter.
  double fall_beyond(Face face);

 private:
  /// Downhill along the edge's direction.
  Cell descend(Face from);
  double trace_inwards(Face from);

  BlockCache* bed_;
  std::map<Face, Cell> bottoms_;
  std::map<Face, double> falls_;
};

}  // namespace spate
