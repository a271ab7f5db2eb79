// The valley at a dam: which way it runs, the river below it, and what the DEM shows of the dam and its lake.
#pragma once

#include "processes/dam/flat_lake.hpp"
#include "processes/dam/site.hpp"

namespace spate {

struct ValleySurvey {
  bool holds_left;  ///< of the dam's line
  double at_line;   ///< the level at which water leaves the line, over the ground as it is
  double river;     ///< the level at which water leaves the dam's foot
  double bed;       ///< at the dam: never below the river
  /// From the dam's line along the valley's floor, over all that the DEM shows of the dam. Either may be one point.
  Polyline to_foot, to_lake;
  double foot;  ///< the ground at the end of `to_foot`
  std::optional<FlatLake> lake;
};

/// How far along its valley a dam of some height may reach in a DEM, which smears it over some pixels.
inline double reach_of_dam(double height, double pixel_size) { return 4 * height + 8 * pixel_size; }

/// The ground falls more steeply than this on the face of such a dam.
inline double gentlest_face(double height, double pixel_size) {
  return std::min(0.1, 0.3 * height / (3 * height + 4 * pixel_size));
}

/// Without `holds_left`, the side is that of the site's reservoir, or else the one that drains less readily.
ValleySurvey survey_valley(const DamInput& dam, const DamSite& site, std::optional<bool> holds_left, BlockCache& bed,
                           double pixel_size);

/// Adds the natural ground under what the DEM shows of the dam: the valley's section at its foot, carried upstream.
void clear_site(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, BlockCache& bed,
                CellValues<double>& heights);

}  // namespace spate
