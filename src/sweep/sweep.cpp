#include "sweep/sweep.hpp"

#include "api/deadline.hpp"
#include "api/run_on.hpp"
#include "output/result_folder.hpp"
#include "output/summary.hpp"
#include "output/text_file.hpp"
#include "report/report.hpp"
#include "scenario/text.hpp"
#include "sweep/envelope.hpp"
#include "sweep/members.hpp"

namespace spate {
namespace {

/// From best to worst.
enum class Outcome : std::uint8_t { finished, stopped, broke_down, refused };

class Sweep {
 public:
  /// Reads every member's scenario, so that a wrong value is refused before any is run.
  explicit Sweep(const SweepOptions& options)
      : options_(options.run),
        deadline_(options_.max_wall_seconds),
        members_(combine(options.variations)),
        whole_sweep_(!options.member) {
    const std::filesystem::path& scenario = options_.scenario;
    summary_ = {options_.out.empty() ? scenario.parent_path() / (scenario.stem().string() + "-sweep") : options_.out,
                members_.list.size()};
    if (options.member && static_cast<std::size_t>(*options.member) >= summary_.members)
      refuse("--member", "there is no member {}. This sweep has {}: count from 0 to {}.", *options.member,
             summary_.members, summary_.members - 1);
    Warnings told_when_run;
    for (const Member& member : members_.list)
      as_run_.push_back(read_scenario(scenario, options_of(member).settings, told_when_run).as_run);
  }

  [[nodiscard]] std::size_t size() const { return members_.list.size(); }

  [[nodiscard]] Outcome run_member(std::size_t index, const Backend& backend) const {
    const Member& member = members_.list[index];
    const auto tell = [&](const std::function<void(const std::string&)>& listener, const std::string& text) {
      if (listener && backend.ranks->leads())
        listener(fmt::format("{} ({}): {}", member.name, fmt::join(member.settings, ", "), text));
    };
    RunOptions options = options_of(member);
    options.on_note = nullptr;
    options.on_warning = [&](const std::string& text) { tell(options_.on_warning, text); };
    const bool was_finished = options.resume && finished(index);
    try {
      if (!was_finished) tell(options_.on_note, "running");
      if (run_on(options, backend).stopped) return Outcome::stopped;
      tell(options_.on_note, was_finished ? "skipped, as it has finished" : "finished");
      return Outcome::finished;
    } catch (const NumericalError& error) {
      if (backend.ranks->size > 1) throw;  // the other ranks are still in this member
      options.on_warning(error.what());
      return Outcome::broke_down;
    } catch (const InputError& error) {
      if (backend.ranks->size > 1) throw;
      options.on_warning(error.what());
      return Outcome::refused;
    }
  }

  /// An envelope that left out a member would understate the hazard, so there is one only when all have finished.
  SweepSummary sum_up(bool inputs_hold) {
    const std::filesystem::path& folder = summary_.folder;
    std::filesystem::create_directories(folder);
    const RawFile turn(folder, RawFile::reading);
    static_cast<void>(turn.lock(true));  // the tasks of an array may end together
    std::string table = "member";
    for (const std::string& key : members_.keys) table += "," + csv_text(key);
    table += ",status,flooded_area_m2,initial_volume_m3,outflow_m3,relative_error,steps,wall_seconds,warnings\n";
    std::vector<std::filesystem::path> folders;
    for (std::size_t index = 0; index < size(); ++index) {
      table += members_.list[index].name;
      for (const std::string& value : members_.list[index].values)
        table += "," + (parse_number(value) ? value : csv_text(value));
      const std::optional<RunSummary> run = finished(index);
      table += !run ? ",unfinished,,,,,,,\n"
                    : fmt::format(",finished,{},{},{},{:.3e},{},{:.2f},{}\n", run->flooded_area, run->volume.initial,
                                  run->volume.outflow, run->volume.relative_error, run->steps, run->wall_seconds,
                                  run->warnings.size());
      if (run) folders.push_back(run->folder);
    }
    write_text_file(folder / member_table, table);
    summary_.finished = folders.size();
    if (summary_.finished == size() && inputs_hold) write_envelope(folder, folders);
    if (summary_.finished < size()) remove_envelope();
    // Once, not by each task of an array.
    if (summary_.finished == size() || (summary_.finished > 0 && whole_sweep_)) report::write_again({folder}, {});
    return summary_;
  }

  void remove_envelope() const {
    std::filesystem::remove(summary_.folder / result_file::report);
    for (const std::string map : {envelope_map, share_map}) {
      for (const char* companion : {"", ".aux.xml", ".ovr"})
        std::filesystem::remove(summary_.folder / (map + companion));
    }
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

  [[nodiscard]] std::optional<RunSummary> finished(std::size_t index) const {
    const std::filesystem::path folder = summary_.folder / members_.list[index].name;
    return read_if_there(folder / result_file::scenario) == as_run_[index] ? read_finished_summary(folder)
                                                                           : std::nullopt;
  }

  const RunOptions& options_;
  Deadline deadline_;
  Members members_;
  bool whole_sweep_;
  std::vector<std::string> as_run_;
  SweepSummary summary_;
};

}  // namespace

SweepSummary run_sweep(const SweepOptions& options, Ranks& ranks) {
  Sweep sweep(options);
  Outcome worst = Outcome::finished;
  if (options.run.overwrite && ranks.leads()) sweep.remove_envelope();
  if (options.member) {
    worst = sweep.run_member(*options.member, choose_backend(options.run.backend, options.run.threads, ranks));
  } else {
    const Backend backend = choose_own_backend(options.run.backend, options.run.threads, ranks);
    bool stopped = false;
    for (std::size_t index = ranks.rank; index < sweep.size() && !stopped; index += ranks.size) {
      const Outcome outcome = sweep.run_member(index, backend);
      stopped = outcome == Outcome::stopped;
      worst = std::max(worst, outcome);
    }
  }
  worst = std::ranges::max(ranks.gather(worst));
  if (!ranks.leads()) return {};

  SweepSummary summary = sweep.sum_up(worst != Outcome::refused);
  summary.stopped = worst == Outcome::stopped;
  const std::string ending =
      fmt::format("See the warnings above. The other members' results are in '{}'.", summary.folder.string());
  if (worst == Outcome::refused) throw InputError("A member of the sweep could not be run. " + ending);
  if (worst == Outcome::broke_down) throw NumericalError("A member of the sweep broke down. " + ending);
  return summary;
}

}  // namespace spate
