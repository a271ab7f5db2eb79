// The tables [numerics] and [adaptivity].
#pragma once

#include "scenario/table.hpp"

namespace spate {

/// After the tables that bring water. Refuses a combination that makes no sense, and warns of one that is fragile.
void read_numerics(Table& root, ScenarioBase& scenario);

}  // namespace spate
