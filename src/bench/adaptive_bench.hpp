// What an adaptive grid saves against the uniform one, and what it costs in accuracy.
#pragma once

#include <optional>

#include "solver/backend.hpp"

namespace spate {

struct AdaptiveBenchResult {
  struct Run {
    double seconds;
    double computed_share;  ///< of the cell-steps of the whole grid
  };
  std::optional<Run> all_cells;  ///< the uniform grid, made to compute its still water too
  Run uniform;                   ///< as it really runs here, skipping the water that the wave has not reached
  Run adaptive;
  double difference;  ///< of the depths, over the change that the wave made
};

/// A circular dam break into standing water, whose bore passes an island and runs on for a third of the grid's width.
AdaptiveBenchResult run_adaptive_bench(const Backend& backend, std::int64_t size, double threshold,
                                       bool with_all_cells);

}  // namespace spate
