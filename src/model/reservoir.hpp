// Fills the reservoir behind a dam.
#pragma once

#include "model/pool.hpp"
#include "scenario/scenario.hpp"

namespace spate {

/// A place where the dam parts two cells of natural ground.
struct Crossing {
  Cell left, right;
  double floor;  ///< the height at which water would pass here without the dam
};

/// A dam's line on the grid.
struct DamSite {
  Polyline line;
  std::vector<Face> faces;  ///< each from the left
  std::vector<Crossing> crossings;
};

/// Refuses a line that misses the domain, or the water.
DamSite find_site(const DamInput& dam, BlockCache& bed);

struct Reservoir {
  CellSet cells;
  double volume = 0;  ///< m3
  bool on_left = false;
};

/// `barriers` holds the faces of every dam. Refuses a reservoir that spills, or whose side is not clear.
Reservoir fill_reservoir(const DamInput& dam, const DamSite& site, const Barriers& barriers, BlockCache& bed,
                         Warnings& warnings);

}  // namespace spate
