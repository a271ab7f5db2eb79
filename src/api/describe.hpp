// A study in a few lines, for people.
#pragma once

#include "model/study.hpp"
#include "solver/solver.hpp"

namespace spate {

/// Such as "48.9 million m3".
std::string format_volume(double cubic_metres);

std::vector<std::string> describe(const Scenario& scenario, const Study& study);

/// When and where a simulation broke down.
std::string describe_failure(Solver& solver, const Grid& grid);

}  // namespace spate
