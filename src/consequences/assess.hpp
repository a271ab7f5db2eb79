// The consequences of a run, from its maps.
#pragma once

#include <nlohmann/json.hpp>

#include "results/result_folder.hpp"

namespace spate {

/// Reads it all, so that a fault shows before the run and not after it. Returns what it holds, in words.
Words check_exposure(const ExposureInput& exposure, const Grid& grid, Warnings& warnings);

/// Returns the summary's `consequences`, and writes places.csv and perhaps the layers.
nlohmann::ordered_json assess_consequences(ResultFolder& folder, const ExposureInput& exposure,
                                           const nlohmann::json& summary, bool with_layers, Warnings& warnings);

}  // namespace spate
