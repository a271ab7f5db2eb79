// An HDF5 file of named lists and fields, with no HDF5 header in sight.
#pragma once

#include <map>
#include <memory>

#include "core/grid.hpp"
#include "core/precision.hpp"
#include "io/packed_blocks.hpp"

namespace spate {

namespace hdf5 {
class Handle;
std::string version();
}  // namespace hdf5

struct NamedArrays {
  std::map<std::string, Bytes> bytes;
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, PackedField> fields;
};

/// Leaves `free_bytes` at the start. An error names `path`, which the draft is to become.
void write_arrays(const std::filesystem::path& draft, const std::filesystem::path& path, std::size_t free_bytes,
                  const NamedArrays& arrays, const Grid& grid, Precision precision);

class ArrayReader {
 public:
  explicit ArrayReader(std::filesystem::path path);

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] Bytes bytes(const std::string& name) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const;
  /// With an index, of a field that varies in time.
  [[nodiscard]] Field field(const std::string& name, std::optional<std::size_t> index = {}) const;

 private:
  std::filesystem::path path_;
  std::shared_ptr<hdf5::Handle> file_;
};

}  // namespace spate
