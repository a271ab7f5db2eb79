// The snapshots of a run.
#pragma once

#include "io/hdf5/snapshot_writer.hpp"
#include "solver/mapped_results.hpp"

namespace spate {

SnapshotContent snapshot_content(const ScenarioBase& scenario, MappedResults& results);

/// A GIS knows netCDF by its name.
void link_snapshots(const std::filesystem::path& folder, Warnings& warnings);

}  // namespace spate
