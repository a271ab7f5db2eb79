// What follows from a run's maps: the consequences, the summary and the reports.
#pragma once

#include "results/result_folder.hpp"
#include "results/summary.hpp"
#include "run/run_on.hpp"

namespace spate {

/// Reads the exposure and the base map before a run. Returns what they hold, in words.
Words check_reported_inputs(const Scenario& scenario, const Grid& grid, Warnings& warnings);

/// `summary` has all but the consequences. Those are left out if the run did not finish, as they would be too low.
void write_closing(ResultFolder& folder, const Scenario& scenario, nlohmann::ordered_json summary, Products products,
                   Warnings& warnings);

/// Whether a finished run's consequences and report are from the scenario's exposure and presentation, as they are now.
bool is_closing_current(const std::filesystem::path& folder, const Scenario& scenario, const InputChecksums& files);

/// For a finished run. The flood is not computed again.
void write_closing_again(ResultFolder& folder, const Scenario& scenario, const Provenance& provenance,
                         Products products, Warnings& warnings);

/// Refuses to add an exposure to a run that did not track the maps for it.
void require_maps_for_exposure(const std::filesystem::path& folder, const Scenario& scenario);

}  // namespace spate
