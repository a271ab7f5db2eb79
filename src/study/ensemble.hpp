// What the sampled breaches say together. The samples are read one after another.
#pragma once

#include <nlohmann/json.hpp>

#include "results/result_folder.hpp"
#include "study/plan.hpp"

namespace spate {

/// Writes their table, the bands of the hydrographs and the maps. Returns the summary's `samples`.
nlohmann::ordered_json write_ensemble(ResultFolder& folder, const StudyPlan& plan, Warnings& warnings);

}  // namespace spate
