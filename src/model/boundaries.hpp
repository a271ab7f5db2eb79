// Puts a scenario's boundaries into the model.
#pragma once

#include "model/study.hpp"

namespace spate {

/// Where entries share a face, the later one holds.
void add_boundaries(const Scenario& scenario, Study& study, Warnings& warnings);

}  // namespace spate
