// What a failure adds to a flood.
#pragma once

#include <nlohmann/json.hpp>

#include "results/result_folder.hpp"
#include "study/plan.hpp"

namespace spate {

/// Writes the map of it and the table of places, and returns the summary's `increment`.
nlohmann::ordered_json write_increments(ResultFolder& folder, const StudyPlan& plan);

}  // namespace spate
