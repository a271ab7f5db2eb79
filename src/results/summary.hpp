// summary.json.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>

#include "processes/model.hpp"
#include "results/input_files.hpp"
#include "spate/run.hpp"

namespace spate {

/// What a run's results were made from.
struct Provenance {
  InputChecksums files;
  std::map<std::string, std::string> model;  ///< as in a Fingerprint; empty in the first release's summaries
};

/// `failure` is empty unless the run failed.
nlohmann::ordered_json summary_of(const RunSummary& summary, const Scenario& scenario, const Model& model,
                                  const Outcome& outcome, const std::string& failure, const Provenance& provenance);

nlohmann::ordered_json inputs_of(const Provenance& provenance);

std::string text_of(const nlohmann::ordered_json& summary);

/// Empty if the folder has no summary.
Provenance read_provenance(const std::filesystem::path& folder);

/// The summary of a finished run, if the folder holds one.
std::optional<RunSummary> read_finished_summary(const std::filesystem::path& folder);

}  // namespace spate
