// The roads that are cut, and when.
#pragma once

#include "consequences/assessment.hpp"

namespace spate {

void assess_roads(Assessment& assessment);

}  // namespace spate
