#include "study/campaign.hpp"

#include "core/text.hpp"
#include "io/files/text_file.hpp"
#include "run/closing.hpp"
#include "run/deadline.hpp"
#include "run/resume.hpp"
#include "run/scenario_source.hpp"

namespace spate {
namespace {

/// From best to worst.
enum class Fate : std::uint8_t { skipped, finished, stopped, broke_down, refused };

class Runner {
 public:
  /// Reads every member's scenario, so that a wrong value is refused before any is run.
  Runner(const SweepOptions& options, Campaign campaign)
      : options_(options.run),
        deadline_(options_.max_wall_seconds),
        campaign_(std::move(campaign)),
        members_(campaign_.members),
        whole_sweep_(!options.member) {
    const std::filesystem::path& scenario = options_.scenario;
    summary_ = {options_.out.empty() ? scenario.parent_path() / (scenario.stem().string() + "-" + campaign_.noun)
                                     : options_.out,
                members_.list.size()};
    if (options.member && static_cast<std::size_t>(*options.member) >= summary_.members)
      refuse("--member", "there is no member {}. This {} has {}: count from 0 to {}.", *options.member, campaign_.noun,
             summary_.members, summary_.members - 1);
    for (std::size_t index = 0; index < size(); ++index) inputs_.merge(files_.of(scenario_of(index)));
  }

  /// Before any member is run. With --overwrite, the sums go.
  void prepare_folder() {
    Warnings warnings;
    ResultFolder folder(summary_.folder, warnings, FolderLock::IfBusy::wait);
    if (!folder.is_taken()) return;
    if (folder.holds(result_file::snapshots) ||
        (folder.holds(result_file::summary) && !folder.holds(result_file::members)))
      refuse(summary_.folder.string(), "the folder holds the results of a single run. Choose another --out.");
    if (std::ranges::any_of(campaign_.other_kinds, [&](const std::string& name) { return folder.holds(name); }))
      refuse(summary_.folder.string(), "the folder holds runs that are no {}. Choose another --out.", campaign_.noun);
    if (!options_.overwrite && folder.holds(member_name(size())) && folder.holds(result_file::members)) {
      refuse(summary_.folder.string(),
             "the folder holds a larger sweep, whose envelope and table this one would replace. Add "
             "--overwrite, or choose another --out.");
    }
    FileNames own = campaign_.sums;
    own.emplace_back(result_file::members);
    FileNames names = own;
    for (const Member& member : members_.list) {
      if (!folder.holds(member.name)) continue;
      for (const std::string& name : names_of_run(false)) names.push_back(member.name + "/" + name);
    }
    folder.require_no_input(names, inputs_);
    folder.require_replaceable(own);
    if (options_.overwrite) folder.remove(campaign_.sums);
    pass_on(warnings);
  }

  [[nodiscard]] std::size_t size() const { return members_.list.size(); }

  [[nodiscard]] Fate run_member(std::size_t index, const Backend& backend) {
    const Member& member = members_.list[index];
    const auto tell = [&](const std::function<void(const std::string&)>& listener, const std::string& text) {
      if (listener && backend.ranks->is_root()) listener(fmt::format("{} ({}): {}", member.name, member.label, text));
    };
    RunOptions options = options_of(member);
    options.on_note = nullptr;
    options.on_warning = [&](const std::string& text) {
      if (campaign_.noun == "sweep" || told_.insert(text).second) tell(options_.on_warning, text);
    };
    const bool was_finished = options.resume && read_finished_summary(options.out) &&
                              values_in(read_if_there(options.out / result_file::scenario))["time.end"] ==
                                  scenario_of(index).settings["time.end"].value;
    try {
      if (!was_finished) tell(options_.on_note, "running");
      if (run_on(options, backend, member.products).stopped) return Fate::stopped;
      tell(options_.on_note, was_finished ? "skipped, as it has finished" : "finished");
      return was_finished ? Fate::skipped : Fate::finished;
    } catch (const NumericalError& error) {
      if (backend.ranks->size > 1) throw;  // the other ranks are still in this member
      tell(options_.on_warning, error.what());
      return Fate::broke_down;
    } catch (const InputError& error) {
      if (backend.ranks->size > 1) throw;
      tell(options_.on_warning, error.what());
      return Fate::refused;
    }
  }

  SweepSummary sum_up(bool was_refused, bool has_run) {
    Warnings warnings;
    ResultFolder folder(summary_.folder, warnings, FolderLock::IfBusy::wait);  // the tasks of an array may end together
    // One that is only refused leaves a finished one as it is.
    if (was_refused && !has_run &&
        (folder.holds(result_file::envelope_map) || folder.holds(result_file::summary) || !folder.is_taken()))
      return summary_;
    folder.create();
    files_ = {};  // they may have changed while the members ran
    std::string table = "member";
    for (const std::string& key : members_.keys) table += "," + csv_text(key);
    table += ",status,flooded_area_m2,initial_volume_m3,outflow_m3,relative_error,steps,wall_seconds,warnings\n";
    summary_.finished = 0;
    for (std::size_t index = 0; index < size(); ++index) {
      table += members_.list[index].name;
      for (const std::string& value : members_.list[index].values)
        table += "," + (parse_number(value) ? value : csv_text(value));
      const std::optional<RunSummary> run = finished(index, warnings);
      table += !run ? ",unfinished,,,,,,,\n"
                    : fmt::format(",finished,{},{},{},{:.3e},{},{:.2f},{}\n", run->flooded_area, run->volume.initial,
                                  run->volume.outflow, run->volume.relative_error, run->steps, run->wall_seconds,
                                  run->warnings.size());
      summary_.finished += run ? 1 : 0;
    }
    folder.remove(campaign_.sums);
    folder.write_text(result_file::members, table);
    if (summary_.finished == size() && !was_refused) {
      campaign_.sum_up(folder, warnings);
    } else if (summary_.finished > 0 && whole_sweep_ && campaign_.report_part) {  // not by each task of an array
      campaign_.report_part(folder, warnings);
    }
    pass_on(warnings);
    return summary_;
  }

 private:
  [[nodiscard]] RunOptions options_of(const Member& member) const {
    RunOptions options = options_;
    options.settings.insert(options.settings.end(), member.settings.begin(), member.settings.end());
    options.out = summary_.folder / member.name;
    options.resume = !options.overwrite;
    if (options.max_wall_seconds > 0) options.max_wall_seconds = std::max(deadline_.seconds_left(), 1e-3);
    return options;
  }

  [[nodiscard]] Scenario scenario_of(std::size_t index) const {
    Warnings told_when_run;
    return read_file_or_text(options_.scenario, options_.scenario_text, options_of(members_.list[index]).settings,
                             told_when_run);
  }

  void pass_on(const Warnings& warnings) const {
    if (options_.on_warning) std::ranges::for_each(warnings.texts(), options_.on_warning);
  }

  /// Only if it was made from the scenario and the files as they are now.
  std::optional<RunSummary> finished(std::size_t index, Warnings& warnings) {
    const std::filesystem::path folder = summary_.folder / members_.list[index].name;
    std::optional<RunSummary> summary = read_finished_summary(folder);
    if (!summary) return std::nullopt;
    const Scenario scenario = scenario_of(index);
    const std::vector<std::string> changes =
        changes_since_results(folder, scenario, files_.checksums_of(scenario), [&] {
          Warnings told_when_run;
          return take_fingerprint(scenario, set_up(scenario, told_when_run));
        });
    if (changes.empty() && is_closing_current(folder, scenario, files_.checksums_of(scenario))) return summary;
    if (changes.empty()) {
      warnings.add(
          members_.list[index].name,
          "its consequences or its report are out of date. Call it again, with --member {}: its flood is kept.", index);
      return std::nullopt;
    }
    warnings.add(members_.list[index].name,
                 "it is out of date, so there is no {}: {}. Run it again, with --member {} --overwrite.",
                 campaign_.noun == "sweep" ? "envelope" : "report", fmt::join(changes, "; "), index);
    return std::nullopt;
  }

  const RunOptions& options_;
  Deadline deadline_;
  Campaign campaign_;
  const Members& members_;
  bool whole_sweep_;
  InputFiles files_;
  std::set<std::filesystem::path> inputs_;
  SweepSummary summary_;
  std::set<std::string> told_;  ///< a study's runs share most of their warnings
};

}  // namespace

SweepSummary run_campaign(const SweepOptions& options, Campaign campaign, Ranks& ranks) {
  const std::string noun = campaign.noun;
  Runner sweep(options, std::move(campaign));
  if (ranks.is_root()) sweep.prepare_folder();
  ranks.wait_for_all();
  Fate worst = Fate::skipped;
  std::int64_t members_run = 0;
  const auto run_member = [&](std::size_t index, const Backend& backend) {
    const Fate fate = sweep.run_member(index, backend);
    members_run += fate == Fate::skipped || fate == Fate::refused ? 0 : 1;
    worst = std::max(worst, fate);
    return fate != Fate::stopped;
  };
  if (options.member) {
    run_member(*options.member, choose_backend(options.run.backend, options.run.threads, ranks, options.run.device));
  } else {
    const Backend backend = choose_own_backend(options.run.backend, options.run.threads, ranks, options.run.device);
    for (std::size_t index = ranks.rank; index < sweep.size() && run_member(index, backend);) index += ranks.size;
  }
  worst = std::ranges::max(ranks.gather(worst));
  members_run = ranks.sum(members_run);
  if (!ranks.is_root()) return {};

  SweepSummary summary = sweep.sum_up(worst == Fate::refused, members_run > 0);
  summary.stopped = worst == Fate::stopped;
  const std::string ending =
      fmt::format("See the warnings above. The other members' results are in '{}'.", summary.folder.string());
  if (worst == Fate::refused) throw InputError("A member of the " + noun + " could not be run. " + ending);
  if (worst == Fate::broke_down) throw NumericalError("A member of the " + noun + " broke down. " + ending);
  return summary;
}

}  // namespace spate
