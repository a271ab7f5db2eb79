// Sections and gauges down the valley below a dam.
#pragma once

#include "processes/dam/dams.hpp"

namespace spate {

/// As tables of a scenario, at round distances along the river.
std::string valley_sections(const DamFacts& dam, BlockCache& bed);

}  // namespace spate
