// The ground: its terrain, clipped and edited, and its roughness.
#pragma once

#include "mesh/site.hpp"

namespace spate {

/// Sets the grid and the bed. What reads the DEM in bulk is left to the function that it returns, which comes before
/// any use of the bed but a glance.
std::function<void()> open_ground(Site& site);

/// Refuses an edit or zone that covers no cell of the domain.
void check_ground_shapes(Site& site);

}  // namespace spate
