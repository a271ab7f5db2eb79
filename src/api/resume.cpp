#include "api/resume.hpp"

#include "output/text_file.hpp"

namespace spate {

std::optional<RunHistory> find_history(const RunOptions& options, const Scenario& scenario,
                                       const std::filesystem::path& path, const ResultFolder& folder) {
  if (options.resume && std::filesystem::exists(path / result_file::checkpoint))
    return read_history(path / result_file::checkpoint);
  if (options.overwrite) return std::nullopt;
  if (!options.resume) folder.require_empty();
  if (std::filesystem::exists(path / result_file::summary) &&
      read_if_there(path / result_file::scenario) != scenario.as_run) {
    refuse(path.string(),
           "the folder holds the results of another scenario, and no checkpoint. Add --overwrite to replace them, or "
           "choose another --out.");
  }
  return std::nullopt;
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
             "the file is missing, or has been changed since the checkpoint. Put back a good copy, {}.", way_out);
  }
}

}  // namespace spate
