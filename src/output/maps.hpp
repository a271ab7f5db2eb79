// The maps of a run.
#pragma once

#include <filesystem>

#include "solver/solver.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind);

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver);

}  // namespace spate
