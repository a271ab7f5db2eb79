// Runs a scenario many times, and sums the runs up.
#pragma once

#include <optional>

#include "parallel/ranks.hpp"
#include "spate/run.hpp"

namespace spate {

struct SweepOptions {
  RunOptions run;                       ///< for every member; `out` is the sweep's folder
  std::vector<std::string> variations;  ///< "key=value,value,..."
  std::optional<int> member;            ///< only this one, counted from 0
};

struct SweepSummary {
  std::filesystem::path folder;
  std::size_t members = 0, finished = 0;
  bool stopped = false;
};

/// Each rank runs its own members. One that fails is reported as a warning and holds up no other; the root throws its
/// kind of error at the end.
SweepSummary run_sweep(const SweepOptions& options, Ranks& ranks);

/// The same for the runs of a dam-break study. Each combination of the variations is a further sunny day.
SweepSummary run_study(const SweepOptions& options, Ranks& ranks);

}  // namespace spate
