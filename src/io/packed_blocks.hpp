// Blocks of the grid, compressed as HDF5 and TIFF store them. So any thread of any rank can compress its own, and the
// writer only appends them.
#pragma once

#include <span>

#include "core/grid.hpp"
#include "io/files/raw_file.hpp"

namespace spate {

struct Packing {
  enum Form : std::int64_t {
    hdf5_single,  ///< shuffled and deflated
    hdf5_double,
    tiff,  ///< floats, with the predictor for those, and deflated
  };
  Form form;
  double fill;   ///< stands for nodata, and for what lies beyond the grid
  Window chunk;  ///< its size
};

/// Also if all is the fill.
Bytes pack_fill(const Packing& packing);

/// A block that holds only the fill is left empty. Only the calling thread reads the field.
std::vector<Bytes> pack_blocks(const Field& field, std::span<const Window> blocks, const Packing& packing, int threads);

using PackedField = std::function<std::vector<Bytes>(std::span<const Window> blocks, const Packing& packing)>;

PackedField packed(Field field, int threads = 1);

/// Each of the grid's blocks once. Those that are asked for together lie far apart, so that all ranks have some.
void for_packed_blocks(const Grid& grid, const PackedField& field, const Packing& packing,
                       const std::function<void(const Window&, const Bytes&)>& take);

}  // namespace spate
