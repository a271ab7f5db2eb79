// Where a dam stands on the grid.
#pragma once

#include <map>

#include "core/block_cache.hpp"
#include "core/faces.hpp"
#include "processes/dam/input.hpp"

namespace spate {

/// A place where the dam parts two cells of natural ground.
struct Crossing {
  Cell left, right;
  double floor;  ///< the height at which water would pass here without the dam
  double along;  ///< the dam's line, m
};

struct DamSite {
  Polyline line;
  std::optional<Point> reservoir, breach_centre;
  double crest = 0;
  std::vector<Face> faces;  ///< each from the left
  std::vector<Crossing> crossings;
  std::map<Cell, double> ground_under_dam;  ///< where the DEM shows the dam

  /// Of equals, the middle one.
  [[nodiscard]] Crossing deepest() const;
  [[nodiscard]] Crossing nearest(double along) const;
};

/// The line and the points alone.
DamSite locate_dam(const DamInput& dam, BlockCache& bed, Warnings& warnings);

/// With the rest. Refuses a line that misses the domain, or the water.
DamSite find_site(const DamInput& dam, DamSite site, BlockCache& bed, double pixel_size, Warnings& warnings);

}  // namespace spate
