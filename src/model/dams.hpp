// Puts a scenario's dams and their reservoirs into the model.
#pragma once

#include "model/study.hpp"

namespace spate {

void add_dams(const Scenario& scenario, Study& study, Warnings& warnings);

}  // namespace spate
