#include "run/resume.hpp"

#include "io/files/text_file.hpp"

namespace spate {

void require_no_results(const ResultFolder& folder) {
  for (const std::string& name : names_of_run(false)) {
    if (name.ends_with(".qml") || !folder.holds(name)) continue;
    refuse(
        folder.path().string(),
        "the folder already holds results ({}). If they are Spate's, add --overwrite to replace them or --resume to go "
        "on with them; or choose another --out.",
        name);
  }
}

void require_resumable(const RunHistory& history, const Fingerprint& inputs, double end_time,
                       const std::filesystem::path& folder) {
  const Origin origin = (folder / result_file::checkpoint).string();
  constexpr std::string_view way_out = "or start again with --overwrite instead of --resume";
  if (const std::vector<std::string> changes = changes_between(history.inputs, inputs); !changes.empty()) {
    refuse(origin, "the inputs have changed since this checkpoint: {}. Put them back, {}.", fmt::join(changes, "; "),
           way_out);
  }
  if (end_time < history.time)
    refuse(origin, "the checkpoint is at {:g} s, after time.end. Set a later end, {}.", history.time, way_out);
  for (const auto& [name, mark] : history.files) {
    if (!can_rewind(folder / name, mark))
      refuse((folder / name).string(),
             "the file is missing, or has been changed since the checkpoint. Put back a good copy, or move it away and "
             "start "
             "again with --overwrite instead of --resume.");
  }
}

void require_no_reader(const std::filesystem::path& folder) {
  const std::filesystem::path snapshots = folder / result_file::snapshots;
  if (RawFile(snapshots, RawFile::writing).try_lock() == RawFile::Lock::busy)
    refuse(snapshots.string(), "another program has the file open, and the run would write into it. Close it there.");
}

std::vector<std::string> changes_since_results(const std::filesystem::path& folder, const Scenario& scenario,
                                               const InputChecksums& files,
                                               const std::function<Fingerprint()>& fingerprint) {
  const std::map<std::string, std::string> stored = values_in(read_if_there(folder / result_file::scenario));
  if (stored.empty()) return {fmt::format("their {} is missing or damaged", result_file::scenario)};
  const std::map<std::string, std::string> as_run = values_in(scenario.as_run);
  const auto counts = [](const std::string& key) { return key == "time.end" || !may_change(key); };
  Fingerprint before;
  Fingerprint now;
  bool same_paths = true;
  for (const auto& [key, setting] : scenario.settings) {
    if (counts(key)) now.settings[key] = setting;
  }
  for (const auto& [key, value] : stored) {
    const bool is_path = now.settings.contains(key) && now.settings[key].value == file_setting;
    same_paths = same_paths && (!is_path || as_run.at(key) == value);
    if (counts(key)) before.settings[key].value = is_path ? file_setting : value;
  }
  std::vector<std::string> changes = changes_between(before, now);
  if (!changes.empty()) return changes;

  Provenance made_from = read_provenance(folder);
  for (const auto& [path, checksum] : made_from.files) {
    if (!path.ends_with(".toml") && (!files.contains(path) || files.at(path) != checksum))
      changes.push_back(fmt::format("'{}' has changed", path));
  }
  if (!same_paths) changes.emplace_back("it names other files");
  const bool has_new_files = std::ranges::any_of(
      files, [&](const auto& file) { return !made_from.files.contains(file.first) && !file.first.ends_with(".toml"); });
  if (changes.empty() && !has_new_files) return {};
  if (made_from.model.empty() && std::filesystem::exists(folder / result_file::checkpoint))
    made_from.model = read_history(folder / result_file::checkpoint).inputs.digests;
  if (made_from.model.empty()) return changes;
  Fingerprint values = fingerprint();
  values.settings.clear();
  const std::vector<std::string> in_values = changes_between({{}, made_from.model}, values);
  return in_values.empty() || changes.empty() ? in_values : changes;
}

}  // namespace spate
