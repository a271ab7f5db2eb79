// The state at chosen times, as HDF5 that is also netCDF-4 with the CF conventions.
#pragma once

#include <memory>

#include "core/grid.hpp"
#include "core/precision.hpp"
#include "io/files/file_journal.hpp"
#include "io/packed_blocks.hpp"

namespace spate {

struct SnapshotContent {
  struct Variable {
    const char *name, *long_name, *units;
    PackedField values;  ///< at the moment of the call
  };

  Grid grid;
  Precision precision;
  std::string title;
  std::optional<double> start_date;
  int format_version;
  Variable bed;
  std::vector<Variable> in_time;
};

class SnapshotFile {
 public:
  /// With marks, the file is there and has been rewound to its mark.
  SnapshotFile(std::filesystem::path path, SnapshotContent content, const FileMarks& marks);
  SnapshotFile(const SnapshotFile&) = delete;
  SnapshotFile& operator=(const SnapshotFile&) = delete;
  ~SnapshotFile();

  /// Adds the present state, unless its time is that of the last. The file is complete after each.
  void append(double time);
  [[nodiscard]] Packing packing() const;
  void add_mark(FileMarks& marks) const;

 private:
  class Writer;
  std::filesystem::path path_;
  std::unique_ptr<Writer> writer_;
};

}  // namespace spate
