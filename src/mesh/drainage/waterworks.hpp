// What a scenario builds on the ground, as far as it bears on where the ground drains.
#pragma once

#include <array>

#include "core/cell_set.hpp"

namespace spate {

struct Waterworks {
  /// A dam, a levee or a weir. No breach crosses it or goes round it, and nothing behind it is filled.
  struct Barrier {
    Polyline line;
    bool holds_both_sides = true;  ///< or else only the `basins` lie behind it
  };

  /// Where a flood's way begins. Rain has no cells.
  struct Source {
    std::vector<Cell> cells;
    double volume;  ///< m3
  };

  std::vector<Barrier> barriers;
  /// Water passes between the two points, as through a culvert. So the ground above them is no pit.
  std::vector<std::array<Point, 2>> drains;

  // From the processes that have been placed.
  std::vector<Source> sources;
  CellSet basins;         ///< the ground that reservoirs may cover
  CellSet bodies;         ///< of dams, whose ground must stay as it is
  CellSet outlets, rims;  ///< the cells beside the domain's edge: where water may leave, and all but those at gaps
};

}  // namespace spate
