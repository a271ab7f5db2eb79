// The state at chosen times, as HDF5 that is also netCDF-4 with the CF conventions.
#pragma once

#include <filesystem>

#include "scenario/scenario.hpp"
#include "solver/solver.hpp"

namespace spate {

class SnapshotFile {
 public:
  SnapshotFile(const std::filesystem::path& folder, const Scenario& scenario, const Model& model, Solver& solver,
               Warnings& warnings);
  SnapshotFile(const SnapshotFile&) = delete;
  SnapshotFile& operator=(const SnapshotFile&) = delete;
  ~SnapshotFile();

  /// Adds the solver's present state, unless it is the last one added. The file is complete after each.
  void append();

 private:
  class Writer;
  std::filesystem::path path_;
  std::unique_ptr<Writer> writer_;
};

std::string hdf5_version();

}  // namespace spate
