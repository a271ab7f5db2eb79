// The state at chosen times, as HDF5 that is also netCDF-4 with the CF conventions.
#pragma once

#include <filesystem>

#include "output/file_ledger.hpp"
#include "scenario/scenario.hpp"
#include "solver/solver.hpp"

namespace spate {

class SnapshotFile {
 public:
  /// With marks, the file is there and has been rewound to its mark.
  SnapshotFile(const std::filesystem::path& folder, const Scenario& scenario, const Model& model, Solver& solver,
               int threads, const FileMarks& marks, Warnings& warnings);
  SnapshotFile(const SnapshotFile&) = delete;
  SnapshotFile& operator=(const SnapshotFile&) = delete;
  ~SnapshotFile();

  /// Adds the solver's present state, unless it is the last one added. The file is complete after each.
  void append();
  void add_mark(FileMarks& marks) const;

 private:
  class Writer;
  std::filesystem::path path_;
  std::unique_ptr<Writer> writer_;
};

std::string hdf5_version();

}  // namespace spate
