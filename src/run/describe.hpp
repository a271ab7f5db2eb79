// A model in a few lines, for people.
#pragma once

#include "processes/model.hpp"
#include "solver/solver.hpp"

namespace spate {

std::vector<std::string> describe(const Scenario& scenario, const Model& model);

/// When and where a simulation broke down.
std::string describe_failure(Solver& solver, const Grid& grid);

}  // namespace spate
