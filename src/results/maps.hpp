// The maps of a run.
#pragma once

#include <filesystem>

#include "results/result_folder.hpp"
#include "solver/mapped_results.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const QuantityKind& kind);

void write_map(ResultFolder& folder, const std::string& name, const Grid& grid, const Field& field,
               const std::string& description, const std::string& unit);

void write_maps(ResultFolder& folder, MappedResults& results, std::optional<double> cut_off_at);

}  // namespace spate
