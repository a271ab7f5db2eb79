// Runs a solver to the end, and stops for snapshots and series on the way.
#pragma once

#include <functional>

#include "solver/solver.hpp"

namespace spate {

struct Schedule {
  double end_time, snapshot_interval, series_interval;
  std::int64_t least_batch = 1;  ///< of steps between two reports of progress, unless an output falls due
};

struct Observer {
  std::function<void(const Sample&)> on_series;
  std::function<void(double time)> on_snapshot;
  /// Between batches of steps, with the latest sample, once all that is due has been handed over. False ends the loop.
  std::function<bool(const SolverStatus&, const Sample&)> on_progress;
};

/// Steps land on the snapshots' times. Series are interpolated between the two steps round their times, so that
/// asking for them changes nothing. Both start at t = 0 and include the end. A solver that has taken steps
/// before goes on after its present time. Returns early if the simulation fails.
void run_time_loop(Solver& solver, const Schedule& schedule, const Observer& observer);

}  // namespace spate
