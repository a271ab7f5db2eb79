// The maps of a run.
#pragma once

#include <filesystem>

#include "solver/solver.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind);

/// The file appears whole, or not at all.
void write_map(const std::filesystem::path& path, const Grid& grid, const Field& field, const std::string& description,
               const std::string& unit);

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver);

}  // namespace spate
