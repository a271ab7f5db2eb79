// The pits in a patch of ground.
#pragma once

#include "mesh/drainage/patch.hpp"

namespace spate::drainage {

/// Ground from which water cannot run off until it has risen to a level.
struct Pit {
  Cell bottom;
  float floor, level;  ///< the level is infinite if there is no way out
  double volume;       ///< m3, with that of the pits inside it
  float length;        ///< m: the longer side of the rectangle round it
  Marks marks;         ///< of any of its cells
  bool is_against_edge, spills_by_drain;

  [[nodiscard]] double depth() const { return double{level} - floor; }
  /// As opposed to the water that a dam, a weir or the domain's edge holds, or that lies before a culvert.
  [[nodiscard]] bool counts() const {
    return (marks & (mark::at_barrier | mark::basin)) == 0 && !is_against_edge && !spills_by_drain && level < never;
  }
};

struct Pits {
  std::vector<Pit> list;  ///< by level, so that each comes after those inside it
  double volume = 0;      ///< m3, of those that count
};

/// Raises the water over the whole patch, cell by cell in the order of their heights, and joins ponds as they meet.
/// Of two, the one with the higher floor is a pit that spills there.
/// A pit with a wide, level floor is a lake's surface, and is marked as spared. The patch's edges must be closed.
Pits find_pits(const Patch& patch, double cell_size);

}  // namespace spate::drainage
