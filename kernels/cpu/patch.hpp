// A thread's unit of work: a rectangle of tiles, swept row by row so that neighbouring tiles share their halos.
#pragma once

#include <cstdint>

#include "processes/views.hpp"

namespace spate::cpu {

inline constexpr int patch_tiles = 16;  ///< across, and at most down

struct Patch {
  TilePosition origin;
  int tile_rows, tile_count;
  std::uint16_t active[patch_tiles];  ///< by tile row, one bit for each tile
};

/// A process's cell in or near a patch. Lists of them are sorted by row.
struct PatchItem {
  int row, column;  ///< in cells from the patch's corner
  int index;
};

struct PatchItems {
  const PatchItem* begin;
  const PatchItem* end;
};

/// The fields of the five rows that the stages work on at one time, with a tile of margin on either side.
template <class Scalar>
struct alignas(64) RowRing {
  static constexpr int rows = 5;
  static constexpr int width = (patch_tiles + 3) * tile_size;
  /// Batches start two cells before a tile; this puts them on whole cache lines.
  static constexpr int first_column = tile_size + 2;
  Scalar values[rows][field::count(Kernel::subgrid)][width];
};

template <class Scalar>
struct PatchJob {
  const ModelView<Scalar>* data;
  Patch patch;
  PatchItems items[ProcessViews::count];
  RowRing<Scalar>* ring;
};

/// The code that is compiled once for each instruction set.
struct VectorKernels {
  /// One step of the patch's active tiles. Returns their largest squared signal speed.
  float (*sweep_single)(const PatchJob<float>&);
  float (*sweep_double)(const PatchJob<double>&);
  /// Runs independent single-precision multiply-adds, and returns how many lanes of them.
  double (*run_multiply_adds)(std::int64_t rounds);
};

namespace baseline {
extern const VectorKernels kernels;
}
namespace avx2 {
extern const VectorKernels kernels;
}
namespace avx512 {
extern const VectorKernels kernels;
}

}  // namespace spate::cpu
