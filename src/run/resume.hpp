// Whether and how a run goes on from what its folder holds.
#pragma once

#include "results/checkpoint.hpp"
#include "results/summary.hpp"

namespace spate {

/// Refuses a folder that holds any file with a result's name.
void require_no_results(const ResultFolder& folder);

/// Throws InputError, with the reason, unless the run can go on. Changes nothing.
void require_resumable(const RunHistory& history, const Fingerprint& inputs, double end_time,
                       const std::filesystem::path& folder);

/// Refuses snapshots that another program has open, since a resumed run writes into them.
void require_no_reader(const std::filesystem::path& folder);

/// How a scenario and its files differ from those of the results in a folder, in words. `fingerprint` is called only
/// if the files' names or bytes differ, since they may still give the same values.
std::vector<std::string> changes_since_results(const std::filesystem::path& folder, const Scenario& scenario,
                                               const InputChecksums& files,
                                               const std::function<Fingerprint()>& fingerprint);

}  // namespace spate
