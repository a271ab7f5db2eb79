#include "api/recording.hpp"

#include "output/result_folder.hpp"
#include "solver/time_loop.hpp"

namespace spate {
namespace {

Budget budget_of(double initial, const Balance& end) {
  return {initial, end.stored, end.inflow, end.outflow, relative_error(initial, end)};
}

}  // namespace

Recording::Recording(const Setup& setup, RunHistory history, Warnings& warnings)
    : setup_(setup),
      history_(std::move(history)),
      snapshots_(setup.folder.path(), setup.scenario, setup.model, setup.solver, setup.threads, history_.files,
                 warnings),
      series_(setup.folder.path(), setup.model, history_.initial_volume, history_.files),
      first_step_(setup.solver.status().steps),
      earlier_wall_seconds_(history_.wall_seconds) {}

void Recording::run(Deadline& deadline) {
  const auto take_snapshot = [&](double /*time*/) {
    history_.loop_seconds += since_writing_.seconds();
    const Stopwatch writing;
    snapshots_.append();
    series_.flush();
    deadline.note_writing(writing.seconds());
    since_writing_ = Stopwatch();
  };
  const OutputInput& output = setup_.scenario.output;
  since_writing_ = Stopwatch();
  run_time_loop(setup_.solver,
                {setup_.model.end_time, output.snapshot_interval, output.series_interval, setup_.least_batch},
                {[&](const Sample& sample) { series_.append(sample); }, take_snapshot,
                 [&](const SolverStatus& status, const Sample& latest) { return goes_on(status, latest, deadline); }});
  if (stopped_) {
    write_checkpoint();
    latest_ = setup_.solver.sample();
  } else {
    take_snapshot(setup_.solver.status().time);  // the last sound state of a failed run
  }
}

bool Recording::goes_on(const SolverStatus& status, const Sample& latest, const Deadline& deadline) {
  const RunOptions& options = setup_.options;
  latest_ = latest;
  if (options.on_progress)
    options.on_progress(
        {status.time, setup_.model.end_time, status.steps, relative_error(history_.initial_volume, latest.water)});
  // Every leg of a run makes headway, or a job that is put back in the queue might never end.
  if (status.failed || status.time >= setup_.model.end_time || status.steps == first_step_) return true;
  stopped_ = status.stop_wanted || (options.wants_stop && options.wants_stop()) || deadline.is_near();
  if (!stopped_ && since_checkpoint_.seconds() >= setup_.scenario.output.checkpoint_interval) write_checkpoint();
  return !stopped_;
}

void Recording::write_checkpoint() {
  const double time = setup_.solver.status().time;
  if (time < setup_.model.end_time) history_.loop_seconds += since_writing_.seconds();
  history_.time = time;
  history_.wall_seconds = earlier_wall_seconds_ + setup_.wall_clock.seconds();
  snapshots_.add_mark(history_.files);
  series_.add_marks(history_.files);
  spate::write_checkpoint(setup_.folder, history_, setup_.model, setup_.solver, setup_.threads);
  since_checkpoint_ = since_writing_ = Stopwatch();
}

void Recording::fill_in(RunSummary& summary) const {
  const SolverStatus status = setup_.solver.status();
  summary.cells = setup_.solver.domain_cells();
  summary.steps = status.steps;
  summary.cell_updates = status.cell_updates;
  summary.simulated_seconds = status.time;
  summary.loop_seconds = history_.loop_seconds;
  summary.wall_seconds = earlier_wall_seconds_;
  summary.volume = budget_of(history_.initial_volume, latest_.water);
  summary.solute = budget_of(history_.initial_solute, latest_.solute);
  summary.stopped = stopped_;
  summary.sharing = setup_.solver.sharing();
}

}  // namespace spate
