// The ground of a study: its terrain, clipped and edited, and its roughness.
#pragma once

#include "model/study.hpp"

namespace spate {

/// Sets the grid and the bed. What reads the DEM in bulk is left to the function that it returns, which comes before
/// any use of the bed but a glance.
std::function<void()> open_ground(const Scenario& scenario, Study& study, Warnings& warnings);

/// Refuses an edit or zone that covers no cell of the domain.
void check_ground_shapes(const Scenario& scenario, Study& study, Warnings& warnings);

/// Makes a field the model's bed.
void set_bed(Study& study, Field bed);

}  // namespace spate
