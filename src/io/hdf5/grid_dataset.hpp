// A field as an HDF5 dataset, with one compressed chunk for each block of the grid.
#pragma once

#include "core/grid.hpp"
#include "core/precision.hpp"
#include "io/hdf5/hdf5.hpp"
#include "io/packed_blocks.hpp"

namespace spate {

struct GridStorage {
  Grid grid;
  Precision precision;
  double fill;  ///< stands for nodata. A block that holds nothing else is not stored.

  [[nodiscard]] hid_t type() const { return precision == Precision::float32 ? H5T_IEEE_F32LE : H5T_IEEE_F64LE; }
  [[nodiscard]] Packing packing() const {
    return {precision == Precision::float32 ? Packing::hdf5_single : Packing::hdf5_double, fill, grid.block_at({0, 0})};
  }

  /// With `in_time`, it has a first dimension that grows.
  [[nodiscard]] hdf5::Handle create(hid_t file, const std::string& name, bool in_time) const;

  /// `leading` is the index in time, if there is one. `around` may look on as each chunk is written.
  using Around = std::function<void(const Bytes& chunk, const std::function<void()>& write)>;
  void write(hid_t dataset, const hdf5::Shape& leading, const PackedField& field, const Around& around = {}) const;
};

std::vector<double> read_window(hid_t dataset, const hdf5::Shape& leading, const Window& window);

}  // namespace spate
