// The tables of a scenario that bring water, or let it go.
#pragma once

#include "scenario/table.hpp"

namespace spate {

/// [initial], [[dam]], [[boundary]], [[inflow]] and [rain]. After [time].
void read_water_inputs(Table& root, Scenario& scenario);

}  // namespace spate
