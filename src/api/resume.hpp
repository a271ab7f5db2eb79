// Whether and how a run goes on from what its folder holds.
#pragma once

#include "output/checkpoint.hpp"
#include "output/result_folder.hpp"
#include "spate/run.hpp"

namespace spate {

/// The history to go on from, or none for a run from the beginning. Refuses to replace results unasked.
std::optional<RunHistory> find_history(const RunOptions& options, const Scenario& scenario,
                                       const std::filesystem::path& path, const ResultFolder& folder);

/// Throws InputError, with the reason, unless the run can go on. Changes nothing.
void require_resumable(const RunHistory& history, const Fingerprint& inputs, double end_time,
                       const std::filesystem::path& folder);

}  // namespace spate
