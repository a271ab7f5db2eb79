// What an adaptive grid saves against the uniform one, and what it costs in accuracy.
#pragma once

#include "solver/backend.hpp"

namespace spate {

struct AdaptiveBenchResult {
  double uniform_seconds, adaptive_seconds;
  double computed_share;  ///< of the cell-steps of the whole grid
  double difference;      ///< of the depths, over the change that the wave made
};

/// A circular dam break into standing water, whose bore passes an island and runs on for a third of the grid's width.
AdaptiveBenchResult run_adaptive_bench(const Backend& backend, std::int64_t size);

}  // namespace spate
