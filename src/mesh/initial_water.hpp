// The water of [initial].
#pragma once

#include "mesh/site.hpp"

namespace spate {

void open_initial_water(Site& site);
void warn_of_dry_zones(Site& site);

}  // namespace spate
