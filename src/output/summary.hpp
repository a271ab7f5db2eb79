// summary.json.
#pragma once

#include <filesystem>

#include "model/study.hpp"
#include "spate/run.hpp"

namespace spate {

inline constexpr int result_format_version = 1;

using InputChecksums = std::map<std::string, std::string>;  ///< SHA-256, by path

InputChecksums checksums_of(const Scenario& scenario);

/// `failure` is empty unless the run failed.
void write_summary(const RunSummary& summary, const Scenario& scenario, const Study& study,
                   const std::vector<double>& failure_times, const std::string& failure, const InputChecksums& inputs);

/// The summary of a finished run, if the folder holds one.
std::optional<RunSummary> read_finished_summary(const std::filesystem::path& folder);

}  // namespace spate
