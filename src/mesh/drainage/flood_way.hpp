// The pits that water must fill on its way from its sources out of the domain.
#pragma once

#include "mesh/drainage/pits.hpp"
#include "mesh/drainage/surface.hpp"

namespace spate::drainage {

struct PitsOnWay {
  Pits pits;             ///< none inside another, and only those that count
  bool is_whole = true;  ///< or else the search gave up, so as to stay quick
};

/// Takes the lowest cell beside those that are wet, again and again, as a trickle would. So it reads only the
/// valley's floor and its pits. `flood` is the volume of all the sources, m3.
PitsOnWay follow_flood(Surface& surface, const std::vector<Waterworks::Source>& sources, double flood);

/// Where the initial water is not at rest, but for that of reservoirs. Every rank must make the call.
std::vector<Waterworks::Source> moving_water(const Site& site, const PatchReader& reader);

}  // namespace spate::drainage
