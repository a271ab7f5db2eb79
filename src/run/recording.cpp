#include "run/recording.hpp"

#include "core/round_numbers.hpp"
#include "results/result_folder.hpp"
#include "solver/stepper.hpp"

namespace spate {
namespace {

Budget budget_of(double initial, const Balance& end) {
  return {initial, end.stored, end.inflow, end.outflow, relative_error(initial, end)};
}

}  // namespace

Recording::Recording(const Context& context, RunHistory history, Warnings& warnings)
    : context_(context),
      history_(std::move(history)),
      results_(context.model, context.solver, context.backend.threads),
      snapshots_(context.folder.path() / result_file::snapshots, snapshot_content(context.scenario, results_),
                 history_.files),
      series_(context.folder.path(), context.model, history_.initial_volume, history_.files),
      first_step_(context.solver.status().steps),
      earlier_wall_seconds_(history_.wall_seconds) {
  link_snapshots(context.folder.path(), warnings);
}

void Recording::run(Deadline& deadline) {
  const auto take_snapshot = [&](double time) {
    history_.loop_seconds += since_writing_.seconds();
    const Stopwatch writing;
    // The first reads the dry blocks too, and the later ones only what has been touched.
    const auto append = [this, time] { snapshots_.append(time); };
    std::exchange(has_snapshot_, true)
        ? context_.solver.read_beside_steps(StatePart::water, append, snapshots_.packing())
        : append();
    series_.flush();
    deadline.note_writing(writing.seconds());
    since_writing_ = Stopwatch();
  };
  const Model& model = context_.model;
  const OutputInput& output = context_.scenario.output;
  Schedule schedule{model.end_time, output.snapshot_interval, output.series_interval, context_.backend.least_batch(),
                    context_.backend.largest_batch()};
  if (model.ends_by_itself) {
    const double scale = model.whole_timing({}).scale;
    schedule.check_interval = round_down(scale / 10);
    if (schedule.series_interval == 0) schedule.series_interval = round_down(scale / 500);
  }
  history_.has_settled = false;
  since_writing_ = Stopwatch();
  run_stepper(context_.solver, schedule,
              {[&](const Sample& sample) { append(sample); }, take_snapshot,
               [&](const SolverStatus& status, const Sample& latest) { return goes_on(status, latest, deadline); },
               [&] { return is_over(); }});
  if (stopped_) {
    write_checkpoint();
    latest_ = context_.solver.sample();
  } else {
    take_snapshot(context_.solver.status().time);  // the last sound state of a failed run
    context_.solver.finish_reading();
  }
}

void Recording::append(const Sample& sample) {
  series_.append(sample);
  const Model& model = context_.model;
  std::vector<Envelope>& envelopes = history_.envelopes;
  const double due = sample.time == 0 ? 0 : last_envelope_share * model.end_time;
  if (!model.ends_by_itself && sample.time >= due && (envelopes.empty() || envelopes.back().time < due))
    envelopes.push_back(measure_envelope(model, context_.solver));
}

bool Recording::is_over() {
  const Model& model = context_.model;
  history_.envelopes.push_back(measure_envelope(model, context_.solver));
  return history_.has_settled = has_settled(history_.envelopes, model, model.whole_timing(context_.solver.records()));
}

bool Recording::has_ended() const {
  return history_.has_settled || context_.solver.status().time >= context_.model.end_time;
}

bool Recording::goes_on(const SolverStatus& status, const Sample& latest, const Deadline& deadline) {
  const RunOptions& options = context_.options;
  latest_ = latest;
  if (options.on_progress)
    options.on_progress({status.time,
                         has_ended()                     ? status.time
                         : context_.model.ends_by_itself ? never
                                                         : context_.model.end_time,
                         status.steps, relative_error(history_.initial_volume, latest.water)});
  // Every leg of a run makes headway, or a job that is put back in the queue might never end.
  if (status.failed || has_ended() || status.steps == first_step_) return true;
  stopped_ = status.stop_wanted || (options.wants_stop && options.wants_stop()) || deadline.is_near();
  if (!stopped_ && since_checkpoint_.seconds() >= context_.scenario.output.checkpoint_interval) write_checkpoint();
  return !stopped_;
}

void Recording::write_checkpoint() {
  context_.solver.finish_reading();
  const double time = context_.solver.status().time;
  if (!has_ended()) history_.loop_seconds += since_writing_.seconds();
  history_.time = time;
  history_.wall_seconds = earlier_wall_seconds_ + context_.wall_clock.seconds();
  snapshots_.add_mark(history_.files);
  series_.add_marks(history_.files);
  spate::write_checkpoint(context_.folder, history_, context_.model, context_.solver);
  since_checkpoint_ = since_writing_ = Stopwatch();
}

void Recording::fill_in(RunSummary& summary) const {
  const SolverStatus status = context_.solver.status();
  summary.cells = context_.solver.domain_cells();
  summary.steps = status.steps;
  summary.cell_updates = status.cell_updates;
  summary.simulated_seconds = status.time;
  summary.loop_seconds = history_.loop_seconds;
  summary.wall_seconds = earlier_wall_seconds_;
  summary.volume = budget_of(history_.initial_volume, latest_.water);
  summary.solute = budget_of(history_.initial_solute, latest_.solute);
  summary.stopped = stopped_;
  summary.complete =
      history_.has_settled || (has_ended() && is_complete(history_.envelopes, context_.model, context_.solver));
  summary.sharing = context_.solver.sharing();
}

}  // namespace spate
