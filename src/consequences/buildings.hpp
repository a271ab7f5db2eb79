// The buildings that are flooded, and their damage.
#pragma once

#include "consequences/people.hpp"

namespace spate {

/// Tells `people` where the buildings are, or without a population gives it their occupants. Returns whether it did
/// that.
bool assess_buildings(Assessment& assessment, People& people);

}  // namespace spate
