// From what the pieces of a level need to the blocks that are split.
#pragma once

#include <span>

#include "adaptive/work.hpp"
#include "parallel/tile_layout.hpp"
#include "solver/adaptive/refinement.hpp"

namespace spate {

/// Splits what has a significant detail, and round it as far as a wave can run before the grid is next judged. `reach`
/// is that distance, in the level's cells, for a wave that crosses one of the finest cells in every step.
void follow_verdicts(std::span<const Piece> pieces, std::span<const Verdict> verdicts, const TileLayout& layout,
                     int reach, double solute_threshold, BlockFlags& split);

}  // namespace spate
