// Embankments across a valley: pits that only a narrow ridge parts from lower ground.
#pragma once

#include "mesh/drainage/pits.hpp"
#include "mesh/drainage/surface.hpp"

namespace spate::drainage {

struct Embankment {
  Point crest;    ///< where the valley meets it
  double height;  ///< m, above the pit's floor
  double volume;  ///< m3 behind it
};

/// The largest of some pits that might lie behind one, largest first.
std::vector<Pit> largest_pits(std::vector<Pit> pits, const Grid& grid);

/// At most ten, by the volume behind them.
std::vector<Embankment> find_embankments(Surface& surface, const std::vector<Pit>& pits);

}  // namespace spate::drainage
