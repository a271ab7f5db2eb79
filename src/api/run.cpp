#include "spate/run.hpp"

#include <cmath>

#include "api/describe.hpp"
#include "api/stopwatch.hpp"
#include "model/places.hpp"
#include "output/flood_extent.hpp"
#include "output/maps.hpp"
#include "output/result_folder.hpp"
#include "output/series_files.hpp"
#include "output/snapshots.hpp"
#include "output/summary.hpp"
#include "solver/memory_check.hpp"
#include "solver/time_loop.hpp"

namespace spate {
namespace {

Budget budget_of(const Balance& start, const Balance& end) {
  return {start.stored, end.stored, end.inflow, end.outflow, relative_error(start.stored, end)};
}

std::string describe_failure(Solver& solver, const Grid& grid) {
  const Breakdown breakdown = solver.breakdown();
  return fmt::format(
      "At t = {:g} s {} in the cell at {} (column {}, row {}). Look for wrong terrain, inflow or initial values there, "
      "or lower numerics.cfl.",
      solver.status().time, breakdown.not_a_number ? "the solution became NaN or infinite" : "the time step collapsed",
      in_words(grid.centre(breakdown.cell)), breakdown.cell.column, breakdown.cell.row);
}

class Run {
 public:
  explicit Run(const RunOptions& options)
      : options_(options), scenario_(read_scenario(options.scenario, options.settings, warnings_)) {}

  RunSummary carry_out() {
    summary_.folder = options_.out.empty()
                          ? options_.scenario.parent_path() / (options_.scenario.stem().string() + "-results")
                          : options_.out;
    check_result_folder(summary_.folder, options_.overwrite, scenario_.files);
    const Backend backend = choose_backend(options_.backend, options_.threads);
    const Study study =
        build_study(scenario_, warnings_, [&](const Model& model) { require_memory_at_a_glance(model, backend); });
    const std::unique_ptr<Solver> solver = make_solver(study.model, backend);
    summary_.backend = backend.name;
    summary_.threads = backend.threads;
    summary_.device = solver->device_description();
    for (const std::string& line : describe(study)) note(line);
    note(fmt::format("Running on {}, in {} precision", summary_.device, name_of(scenario_.numerics.precision)));

    clear_result_folder(summary_.folder);
    write_text_file(summary_.folder / result_file::scenario, scenario_.as_run);
    simulate(study.model, *solver);
    write_maps(summary_.folder, study.model, *solver);
    write_flooded_areas(summary_.folder, study.model, *solver);
    summary_.flooded_area = flooded_area(study.model, *solver);

    const std::string failure = solver->status().failed ? describe_failure(*solver, study.model.grid) : "";
    warn_of_outcome(study, *solver);
    pass_on_warnings();
    summary_.wall_seconds = stopwatch_.seconds();
    write_summary(summary_, scenario_, study, solver->failure_times(), failure);
    if (!failure.empty())
      throw NumericalError(fmt::format("{} The results up to then are in '{}'.", failure, summary_.folder.string()));
    return summary_;
  }

  void pass_on_warnings() {
    for (std::size_t index = summary_.warnings.size(); index < warnings_.texts().size(); ++index) {
      summary_.warnings.push_back(warnings_.texts()[index]);
      if (options_.on_warning) options_.on_warning(summary_.warnings.back());
    }
  }

 private:
  void note(const std::string& text) const {
    if (options_.on_note) options_.on_note(text);
  }

  void warn_of_outcome(const Study& study, Solver& solver) {
    if (solver.status().failed) return;
    warn_of_default_walls(study, solver, warnings_);
    if (std::abs(summary_.volume.relative_error) > 1e-5) {
      warnings_.add("Mass balance", "the relative error is {:.1e}. Run again with numerics.precision = \"double\".",
                    summary_.volume.relative_error);
    }
    for (const DamFacts& dam : study.dams) {
      if (!dam.standing || dam.input.failure == Failure::none ||
          solver.failure_times()[*dam.standing] < study.model.end_time)
        continue;
      warnings_.add(dam.input.origin, "dam '{}' did not fail: the run ended before its {} was reached.", dam.input.name,
                    dam.input.start == never ? "trigger level" : "start");
    }
    if (const double waiting = solver.sample().waiting_solute; waiting > 0) {
      warnings_.add("Spills",
                    "{:g} of solute was spilt on ground that was still dry at the end. It is not in the results.",
                    waiting);
    }
  }

  void simulate(const Model& model, Solver& solver) {
    const Sample start = solver.sample();
    Sample end = start;
    SnapshotFile snapshots(summary_.folder, scenario_, model, solver, warnings_);
    SeriesFiles series(summary_.folder, model, start.water.stored);
    pass_on_warnings();

    double writing_seconds = 0;
    const auto take_snapshot = [&](double /*time*/) {
      const Stopwatch writing;
      snapshots.append();
      series.flush();
      writing_seconds += writing.seconds();
    };
    const auto report = [&](const SolverStatus& status, const Sample& latest) {
      end = latest;
      if (options_.on_progress)
        options_.on_progress(
            {status.time, model.end_time, status.steps, relative_error(start.water.stored, latest.water)});
    };
    const Stopwatch loop;
    run_time_loop(solver, {model.end_time, scenario_.output.snapshot_interval, scenario_.output.series_interval},
                  {[&](const Sample& sample) { series.append(sample); }, take_snapshot, report});
    take_snapshot(solver.status().time);  // the last sound state of a failed run
    summary_.loop_seconds = loop.seconds() - writing_seconds;

    const SolverStatus status = solver.status();
    summary_.cells = solver.domain_cells();
    summary_.steps = status.steps;
    summary_.cell_updates = status.cell_updates;
    summary_.simulated_seconds = status.time;
    summary_.volume = budget_of(start.water, end.water);
    summary_.solute = budget_of(start.solute, end.solute);
  }

  const RunOptions& options_;
  Stopwatch stopwatch_;
  Warnings warnings_;
  Scenario scenario_;
  RunSummary summary_;
};

}  // namespace

RunSummary run(const RunOptions& options) {
  Run run(options);
  try {
    return run.carry_out();
  } catch (const InputError&) {
    run.pass_on_warnings();  // they may explain the error
    throw;
  }
}

}  // namespace spate
