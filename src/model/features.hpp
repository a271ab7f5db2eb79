// Puts a scenario's inflows, gauges and sections into the model.
#pragma once

#include "model/study.hpp"

namespace spate {

void add_features(const Scenario& scenario, Study& study, Warnings& warnings);

}  // namespace spate
