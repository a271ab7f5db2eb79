// The maps of a run.
#pragma once

#include <filesystem>

#include "solver/solver.hpp"

namespace spate {

struct MapKind {
  const char* name;
  Quantity quantity;
  const char* description;
  const char* unit;
};

const std::vector<MapKind>& map_kinds();

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind);

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver);

/// Of the cells that reached the arrival depth, in m2.
double flooded_area(const Model& model, Solver& solver);

}  // namespace spate
