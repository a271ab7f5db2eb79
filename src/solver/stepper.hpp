// The one time loop: of runs, the API, benchmarks and verification.
#pragma once

#include <functional>

#include "solver/solver.hpp"

namespace spate {

struct Schedule {
  double end_time, snapshot_interval = never, series_interval = never;
  /// Of steps between two reports of progress, unless an output falls due. The results do not depend on them.
  std::int64_t least_batch = 1, largest_batch = 64;
  std::int64_t most_steps = std::numeric_limits<std::int64_t>::max();
  /// For a run that ends by itself: the interval at which that is first asked. It doubles as the run goes on, and a
  /// snapshot interval of zero follows it.
  double check_interval = never;
};

/// Each is needed only if the schedule has its interval.
struct Observer {
  std::function<void(const Sample&)> on_series;
  std::function<void(double time)> on_snapshot;
  /// Between batches of steps, with the latest sample of a series, once all that is due has been handed over. False
  /// ends the loop. It may be left out.
  std::function<bool(const SolverStatus&, const Sample&)> on_progress;
  /// True ends the run, with a last row and snapshot.
  std::function<bool()> is_over;
};

/// Steps land on the snapshots' times. Series are interpolated between the two steps round their times, so that
/// asking for them changes nothing. Both start at t = 0 and include the end. A solver that has taken steps
/// before goes on after its present time. Returns early if the simulation fails.
SolverStatus run_stepper(Solver& solver, const Schedule& schedule, const Observer& observer = {});

/// With no output on the way.
inline SolverStatus run_to(Solver& solver, double time, std::int64_t most_steps = Schedule{}.most_steps) {
  return run_stepper(solver, {.end_time = time, .least_batch = 256, .largest_batch = 256, .most_steps = most_steps});
}

/// Calls `on_batch` before the first batch and after each. False ends the loop.
inline SolverStatus run_in_batches(Solver& solver, double time, std::int64_t batch,
                                   const std::function<bool(const SolverStatus&)>& on_batch) {
  return run_stepper(
      solver, {.end_time = time, .least_batch = batch, .largest_batch = batch},
      {.on_progress = [&](const SolverStatus& status, const Sample& /*latest*/) { return on_batch(status); }});
}

}  // namespace spate
