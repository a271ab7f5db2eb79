// Breaches or fills the pits in a patch of ground.
#pragma once

#include "mesh/drainage/pits.hpp"

namespace spate::drainage {

/// Changes the heights, but for the cells that are kept and the pits that are spared or lie behind a barrier. `pits`
/// are the patch's.
void remove_pits(Patch& patch, const std::vector<Pit>& pits, const ConditionInput& input, double cell_size);

/// Whether it is left whatever its size.
bool is_spared(const Pit& pit);

}  // namespace spate::drainage
