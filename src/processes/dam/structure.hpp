// A dam as it stands on the grid, its breach, and its outlet.
#pragma once

#include "processes/dam/dams.hpp"
#include "processes/dam/reservoir.hpp"

namespace spate {

struct DamSetting {
  const DamSite& site;
  const Barriers& barriers;
  const Reservoir& reservoir;
  Site& ground;
};

/// Also takes the dam's measures. Nothing for a dam that is gone at t = 0 and leaves no trace in the DEM.
std::optional<StandingDam> build_dam(DamFacts& facts, const DamSetting& setting);

/// Nothing if all the water passes over the grid's faces.
std::optional<DamOutlet> find_outlet(const DamFacts& facts, const StandingDam& dam, const DamSetting& setting);

/// Of the crest, where it stands above the ground; and the valley's area under it.
std::pair<double, double> crest_length_and_area(const DamSite& site, double cell_size);

}  // namespace spate
