#include "spate/run.hpp"

#include <cmath>

#include "report/report.hpp"
#include "report/result_table.hpp"
#include "results/flood_extent.hpp"
#include "results/maps.hpp"
#include "results/summary.hpp"
#include "run/closing.hpp"
#include "run/describe.hpp"
#include "run/recording.hpp"
#include "run/resume.hpp"
#include "run/run_on.hpp"
#include "run/scenario_source.hpp"
#include "solver/memory_check.hpp"
#include "solver/spin_up.hpp"

namespace spate {
namespace {

/// What the root finds in the folder, and tells the other ranks.
enum class Start : std::uint8_t { afresh, from_checkpoint, not_needed };

class Run {
 public:
  Run(const RunOptions& options, Backend backend, Products products)
      : options_(options),
        backend_(std::move(backend)),
        products_(products),
        deadline_(options.max_wall_seconds),
        scenario_(read_file_or_text(options.scenario, options.scenario_text, options.settings, warnings_)) {
    backend_.on_spin_up = options.on_spin_up;
    summary_.folder = options_.out.empty()
                          ? options_.scenario.parent_path() / (options_.scenario.stem().string() + "-results")
                          : options_.out;
  }

  void assist_root() {
    const Model model = read_model();
    identify_inputs(model);
    const Start start = agree_on(Start::afresh);
    if (start != Start::not_needed) assist(model, backend_, saved_state(start), options_.wants_stop);
  }

  RunSummary run_as_root() {
    if (!backend_.warning.empty()) warnings_.add("--backend auto", "{}", backend_.warning);
    ResultFolder folder(summary_.folder, warnings_);
    const bool folder_is_new = !folder.is_taken();
    if (!folder_is_new) require_usable(folder);
    std::optional<RunHistory> history;
    if (options_.resume && folder.holds(result_file::checkpoint))
      history = read_history(summary_.folder / result_file::checkpoint);
    const Model model = read_model();
    const Fingerprint inputs = identify_inputs(model);
    provenance_ = {input_files_.checksums_of(scenario_), inputs.digests};
    const std::optional<RunSummary> finished = find_finished(folder, history, inputs, model);
    if (finished || history) require_maps_for_exposure(summary_.folder, scenario_);
    const bool is_current = finished && is_closing_current(summary_.folder, scenario_, provenance_.files);
    Warnings told_at_end;
    if (!is_current && products_ == Products::all)
      exposure_lines_ = check_reported_inputs(scenario_, model.as_mapped().grid, told_at_end);
    if (!finished) folder.require_replaceable(names_of_run(false));
    if (!finished && history) require_no_reader(summary_.folder);
    const Start start = agree_on(finished ? Start::not_needed : history ? Start::from_checkpoint : Start::afresh);
    if (finished) {
      note(is_current ? "The run has already finished."
                      : "The run has already finished. Its consequences and its report are made anew.");
      summary_.warnings = warnings_.texts();  // they were told when it ran
      if (!is_current) write_closing_again(folder, scenario_, provenance_, products_, warnings_);
      if (products_ == Products::all && !folder.holds(result_file::report)) report::write_for_run(folder, warnings_);
      pass_on_warnings();
      return *finished;
    }

    warn_of_memory(model, backend_, warnings_);
    if (model.spin_up > 0 && !history) note("Spinning up");
    const Stopwatch loading;
    const std::unique_ptr<Solver> solver = make_solver(model, backend_, saved_state(start));
    if (folder_is_new) {  // another run may have made it meanwhile
      folder.create();
      if (!options_.overwrite) require_no_results(folder);
      require_usable(folder);
      folder.require_replaceable(names_of_run(false));
    }
    announce(model, *solver);
    folder.remove(names_of_run(history.has_value()));
    folder.start_growing();
    if (history) {
      deadline_.note_writing(loading.seconds() / 2);
      for (const auto& [name, mark] : history->files) rewind_file(summary_.folder / name, mark);
    } else {
      const Sample first = solver->sample();
      history = {.inputs = inputs, .initial_volume = first.water.stored, .initial_solute = first.solute.stored};
    }
    folder.write_text(result_file::scenario, scenario_.as_run);
    simulate(folder, model, *solver, std::move(*history));
    close(folder, model, *solver);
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

  void require_usable(ResultFolder& folder) {
    folder.require_no_input(names_of_run(false), input_files_.of(scenario_));
    if (folder.holds(result_file::members) && !folder.is_foreign(result_file::members))
      refuse(summary_.folder.string(), "the folder holds a sweep or a study. Choose another --out.");
    if (!options_.overwrite && !options_.resume) require_no_results(folder);
  }

  /// Refuses to go on with, or start again over, results that were made from other inputs.
  std::optional<RunSummary> find_finished(ResultFolder& folder, const std::optional<RunHistory>& history,
                                          const Fingerprint& inputs, const Model& model) {
    if (history) {
      require_resumable(*history,
                        are_earlier_digests(history->inputs.digests) ? take_fingerprint(scenario_, model) : inputs,
                        model.end_time, summary_.folder);
      return history->time == model.end_time || (model.ends_by_itself && history->has_settled)
                 ? read_finished_summary(summary_.folder)
                 : std::nullopt;
    }
    if (options_.overwrite || !folder.holds(result_file::summary)) return std::nullopt;
    std::optional<RunSummary> finished = read_finished_summary(summary_.folder);
    if (!finished) folder.require_replaceable(names_of_run(false));
    const std::vector<std::string> changes = changes_since_results(summary_.folder, scenario_, provenance_.files,
                                                                   [&] { return take_fingerprint(scenario_, model); });
    if (changes.empty()) return finished;
    refuse(
        summary_.folder.string(),
        "the folder holds the results of another scenario or other inputs, and no checkpoint: {}. Add --overwrite to "
        "replace them, or choose another --out.",
        fmt::join(changes, "; "));
  }

  Model read_model() {
    return set_up(
        scenario_, warnings_, [&](const Domain& domain) { require_memory_at_a_glance(domain, backend_); },
        *backend_.ranks);
  }

  Fingerprint identify_inputs(const Model& model) {
    input_files_.share_checksums(scenario_, *model.dem, *backend_.ranks);
    return take_shared_fingerprint(scenario_, model, *backend_.ranks);
  }

  [[nodiscard]] Start agree_on(Start start) const { return backend_.ranks->gather(start)[Ranks::root]; }

  [[nodiscard]] std::unique_ptr<SavedState> saved_state(Start start) const {
    return start == Start::from_checkpoint ? open_saved_state(summary_.folder / result_file::checkpoint) : nullptr;
  }

  void announce(const Model& model, const Solver& solver) {
    summary_.backend = backend_.name;
    summary_.threads = backend_.threads;
    summary_.ranks = backend_.ranks->size;
    summary_.device = solver.device_description();
    for (const std::string& line : describe(scenario_, model)) note(line);
    for (const std::string& line : exposure_lines_) note(line);
    note(fmt::format("Running on {}{}, in {} precision", summary_.device,
                     summary_.ranks > 1 ? fmt::format(" on each of {} ranks", summary_.ranks) : "",
                     name_of(scenario_.numerics.precision)));
    if (solver.status().steps > 0) note(fmt::format("Resuming at t = {:g} s", solver.status().time));
  }

  void warn_of_outcome(const Model& model, const Outcome& outcome, bool failed) {
    if (summary_.stopped) {
      warnings_.add("Stopped early", "the maps cover only the first {:g} s{}. Go on with --resume.",
                    summary_.simulated_seconds, model.ends_by_itself ? "" : fmt::format(" of {:g} s", model.end_time));
    }
    if (const auto spun = outcome.records.find(spin_up_record);
        spun != outcome.records.end() && spun->second[1] > 4 * steady_share)
      warnings_.add("time.spin_up",
                    "the flow was not steady after {:g} s: {:.0f} % of it was still filling or draining the ground. "
                    "Give it longer, and check that the rivers have a way out.",
                    spun->second[0], 100 * spun->second[1]);
    if (failed || summary_.stopped) return;
    if (!summary_.complete)
      warnings_.add("time.end",
                    "the flood was still spreading or rising when the run ended at {:g} s, so the maps are not "
                    "complete. {}",
                    summary_.simulated_seconds,
                    model.ends_by_itself ? "Check that its water has a way out."
                                         : "Set a later end, or \"auto\", and go on with --resume.");
    for (const Process* process : model.processes()) process->warn(outcome, warnings_);
    if (std::abs(summary_.volume.relative_error) > 1e-5) {
      warnings_.add("Mass balance", "the relative error is {:.1e}. Run again with numerics.precision = \"double\".",
                    summary_.volume.relative_error);
    }
  }

  void simulate(ResultFolder& folder, const Model& model, Solver& solver, RunHistory history) {
    bool has_ended = false;
    {
      Recording recording({options_, scenario_, model, solver, stopwatch_, folder, backend_}, std::move(history),
                          warnings_);
      pass_on_warnings();
      recording.run(deadline_);
      has_ended = recording.has_ended();
      if (has_ended) recording.write_checkpoint();  // for going on to a later end
      recording.fill_in(summary_);
    }
    folder.finish_growing();  // once they are closed
    MappedResults results(model, solver, backend_.threads);
    write_maps(folder, results, has_ended ? std::nullopt : std::optional(solver.status().time));
    write_flooded_areas(folder, results);
    const FloodedAreas areas = flooded_areas(results);
    summary_.flooded_area = areas.all;
    summary_.newly_flooded_area = areas.newly;
  }

  void close(ResultFolder& folder, const Model& model, Solver& solver) {
    const std::string failure = solver.status().failed ? describe_failure(solver, model.grid) : "";
    MappedResults results(model, solver);
    const Outcome outcome{
        results.model(),
        solver.records(),
        solver.sample(),
        std::bind_front(&MappedResults::read, &results),
        [&](const char* file, const char* column, const std::vector<double>& jumps) {
          std::vector<double> peaks;
          for (report::Curve& curve : report::read_curves(folder.path() / file, {"time_s", "discharge_m3_s", column})) {
            report::leave_out_overshoot(curve, jumps, summary_.simulated_seconds, static_cast<double>(summary_.steps));
            peaks.push_back(std::ranges::max(curve.y));
          }
          return peaks;
        },
        folder.path()};
    warn_of_outcome(results.model(), outcome, solver.status().failed);
    pass_on_warnings();
    summary_.wall_seconds += stopwatch_.seconds();
    write_closing(folder, scenario_, summary_of(summary_, scenario_, model, outcome, failure, provenance_), products_,
                  warnings_);
    if (products_ == Products::data && !summary_.stopped) folder.remove({result_file::checkpoint});
    pass_on_warnings();
    if (!failure.empty())
      throw NumericalError(fmt::format("{} The results up to then are in '{}'.", failure, summary_.folder.string()));
  }

  const RunOptions& options_;
  Backend backend_;
  Products products_;
  Stopwatch stopwatch_;
  Deadline deadline_;
  Warnings warnings_;
  Scenario scenario_;
  RunSummary summary_;
  InputFiles input_files_;
  Provenance provenance_;
  Words exposure_lines_;
};

}  // namespace

RunSummary run(const RunOptions& options) {
  return run_on(options, choose_backend(options.backend, options.threads, alone(), options.device));
}

RunSummary run_on(const RunOptions& options, const Backend& backend, Products products) {
  Run run(options, backend, products);
  if (!backend.ranks->is_root()) {
    run.assist_root();
    return {};
  }
  try {
    return run.run_as_root();
  } catch (const InputError&) {
    run.pass_on_warnings();  // they may explain the error
    throw;
  }
}

}  // namespace spate
