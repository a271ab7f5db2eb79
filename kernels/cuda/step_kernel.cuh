// The fused step. A block takes an active tile with its halo into shared memory and runs every stage there, so the
// state is read once and written once.
#pragma once

#include "cuda/block_team.cuh"
#include "processes/views.hpp"
#include "step/activity.hpp"
#include "step/gather.hpp"
#include "step/update.hpp"

namespace spate::gpu {

alignas(16) extern __shared__ double shared_workspace[];

/// The part of a tile that is in shared memory at one time: as much as fits every GPU's 64 KiB.
template <class Scalar, Kernel kernel>
struct Slab {
  static constexpr int rows = kernel == Kernel::subgrid ? (sizeof(Scalar) == 4 ? 8 : 2)
                              : sizeof(Scalar) == 4     ? tile_size
                                                        : tile_size / 2;
  static constexpr int stride = tile_size + 2 * halo_width;
  static constexpr int cells = stride * (rows + 2 * halo_width);
  static constexpr std::size_t bytes = sizeof(Scalar) * cells * field::count(kernel);
  static_assert(bytes < 65'000);
};

/// Fields that are used together lie together, 16 bytes for each cell, so that one instruction moves them.
template <class Scalar, Kernel kernel>
struct SharedCursor {
  using Real = Scalar;
  int place;  ///< in the slab with its halo
  std::int64_t cell = 0;

  __device__ static SharedCursor of(int column, int row) {
    return {(row + halo_width) * Slab<Scalar, kernel>::stride + column + halo_width};
  }

  __device__ static bool in_whole_warp(bool holds) { return __all_sync(__activemask(), holds); }

  [[nodiscard]] __device__ Scalar get(int field, int dx = 0, int dy = 0) const { return *address(field, dx, dy); }
  __device__ void set(int field, Scalar value, int dx = 0, int dy = 0) const { *address(field, dx, dy) = value; }

 private:
  [[nodiscard]] __device__ Scalar* address(int field, int dx, int dy) const {
    const bool of_face = field >= field::face_states && field < field::concentration;
    const int group = of_face || field <= field::bed ? 16 / static_cast<int>(sizeof(Scalar)) : 1;
    const int member = (of_face ? field - field::face_states : field) % group;
    return reinterpret_cast<Scalar*>(shared_workspace) + place * group +
           ((field - member) * Slab<Scalar, kernel>::cells + (dy * Slab<Scalar, kernel>::stride + dx) * group + member);
  }
};

/// The slab's cells, and as many more beyond its edges as the margins say, numbered row by row.
template <class Scalar, Kernel kernel, int west, int east, int north, int south>
struct Area {
  static constexpr unsigned width = tile_size + west + east;
  static constexpr unsigned count = width * (Slab<Scalar, kernel>::rows + north + south);

  __device__ static SharedCursor<Scalar, kernel> cursor(unsigned index) {
    // The product is exact for so few cells, and one instruction.
    const unsigned row = width == tile_size ? index / width : __umulhi(index, ~0U / width + 1);
    auto at = SharedCursor<Scalar, kernel>::of(-west, -north);
    at.place += static_cast<int>(index + row * (Slab<Scalar, kernel>::stride - width));
    return at;
  }
};

/// As BlockTeam::for_each, with no test that the count makes needless.
template <unsigned count, class Function>
__device__ void for_indices(const Function& function) {
  unsigned index = threadIdx.x;
  if (count < block_threads && index >= count) return;
#ifdef __CUDA_ARCH__
#pragma unroll 1
#endif
  do {
    function(index);
    index += block_threads;
  } while (count > block_threads && index < count);
}

/// Shares out the slab's cells, and `margin` more beyond each edge.
template <class Scalar, Kernel kernel, int margin, class Function>
__device__ void for_cells(const Function& function) {
  using Cells = Area<Scalar, kernel, margin, margin, margin, margin>;
  for_indices<Cells::count>([&](unsigned index) {
    function(Cells::cursor(index), static_cast<int>(index % Cells::width) - margin,
             static_cast<int>(index / Cells::width) - margin);
  });
}

/// Shares out the slab's halo: the whole rows to the north and south, and then the ends of those between.
template <class Scalar, Kernel kernel, class Function>
__device__ void for_halo(unsigned thread, const Function& function) {
  using Shape = Slab<Scalar, kernel>;
  constexpr unsigned both = 2 * halo_width;
  constexpr unsigned count = Shape::cells - tile_size * Shape::rows;
  static_assert(count <= block_threads);
  if (thread >= count) return;
  const auto beyond = [](unsigned index, int size) {
    return static_cast<int>(index) - halo_width + (index < halo_width ? 0 : size);
  };
  const bool in_rows = thread < both * Shape::stride;
  const unsigned end = thread - both * Shape::stride;
  const int column = in_rows ? static_cast<int>(thread % Shape::stride) - halo_width : beyond(end % both, tile_size);
  const int row = in_rows ? beyond(thread / Shape::stride, Shape::rows) : static_cast<int>(end / both);
  function(SharedCursor<Scalar, kernel>::of(column, row), column, row);
}

/// Shares out the items within `reach` cells of the slab whose first row is `top`.
template <class Scalar, Kernel kernel, class Item, class Function>
__device__ void for_items(const PerTile<Item>& items, const TileGrid& tiles, TilePosition tile, int top, int reach,
                          const Function& function) {
  const int around = reach > 0 ? 1 : 0;
  for (int down = -around; down <= around; ++down) {
    for (int across = -around; across <= around; ++across) {
      const int slot = tiles.slot(tile.column + across, tile.row + down);
      const int first = items.first[slot];
      BlockTeam::for_each(items.first[slot + 1] - first, [&](int offset) {
        const int column = items.items[first + offset].column + across * tile_size;
        const int row = items.items[first + offset].row + down * tile_size - top;
        if (column >= -reach && column < tile_size + reach && row >= -reach &&
            row < Slab<Scalar, kernel>::rows + reach) {
          function(SharedCursor<Scalar, kernel>::of(column, row), first + offset);
        }
      });
    }
  }
}

/// What one thread has seen of its cell's new state.
struct CellSummary {
  float speed_squared;
  bool live;
};

/// What the warps leave for the thread that finishes their tile.
struct alignas(16) TileSummary {
  unsigned speed_bits[block_warps];          ///< positive floats order like their bits
  unsigned live[tile_cells / warp_threads];  ///< a bit for each cell

  [[nodiscard]] __device__ unsigned fastest_bits() const {
    unsigned fastest = 0;
    for (const unsigned bits : speed_bits) fastest = bits > fastest ? bits : fastest;
    return fastest;
  }

  [[nodiscard]] __device__ unsigned wet() const {
    static_assert(2 * tile_size == warp_threads);
    unsigned in_any_rows = 0;
    for (const unsigned two_rows : live) in_any_rows |= two_rows;
    const auto edge = [](Side side, unsigned cells) { return cells != 0 ? wetness::edge(side) : 0; };
    return (in_any_rows != 0 ? wetness::anywhere : 0) | edge(Side::west, in_any_rows & 0x0001'0001U) |
           edge(Side::east, in_any_rows & 0x8000'8000U) | edge(Side::north, live[0] & 0x0000'FFFFU) |
           edge(Side::south, live[tile_size / 2 - 1] & 0xFFFF'0000U);
  }
};

__device__ inline unsigned largest_in_warp(unsigned value) {
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 800
  return __reduce_max_sync(whole_warp, value);
#else
  for (int distance = warp_threads / 2; distance > 0; distance /= 2) {
    const unsigned other = __shfl_xor_sync(whole_warp, value, distance);
    value = other > value ? other : value;
  }
  return value;
#endif
}

template <unsigned place, Kernel kernel, class Scalar>
__device__ void run_hook(const ModelView<Scalar>& data, const StepNow<Scalar>& now, TilePosition tile, int top) {
  data.processes.template with<place>([&](const auto& view, int) {
    if (view.cells.first == nullptr) return;
    for_items<Scalar, kernel>(view.cells, data.tiles, tile, top, hook::reach(place),
                              [&](SharedCursor<Scalar, kernel> at, int index) {
                                view.template on_cell<place, kernel>(at, index, data.constants, now);
                              });
    if (place != hook::before_update) __syncthreads();
  });
}

/// The caller must wait for the block before the workspace is used again.
template <Kernel kernel, class Scalar>
__device__ CellSummary step_slab(const ModelView<Scalar>& data, const Constants<Scalar>& constants,
                                 const StepNow<Scalar>& now, int slot, int top, bool near_items) {
  using At = SharedCursor<Scalar, kernel>;
  const TilePosition tile = data.tiles.positions[slot];

  for_cells<Scalar, kernel, 0>([&](At at, int column, int row) {
    gather_stage<kernel>(at, data, constants, now, cell_index(slot, column, top + row));
  });
  unsigned thread = threadIdx.x;
  // Keeps the halo's addresses from being held from tile to tile, in registers that the single faces need.
  if (near_items) asm volatile("" : "+r"(thread));
  for_halo<Scalar, kernel>(thread, [&](At at, int column, int row) {
    gather_stage<kernel>(at, data, constants, now, data.tiles.index_near(tile, column, top + row));
  });
  __syncthreads();

  for_cells<Scalar, kernel, 2>([&](At at, int, int) { predict_stage<kernel>(OneCell<At>{at}, constants, now); });
  __syncthreads();  // after predict
  if (near_items) run_hook<hook::after_predict, kernel>(data, now, tile, top);

  using EastFaces = Area<Scalar, kernel, 2, 1, 1, 1>;
  using SouthFaces = Area<Scalar, kernel, 1, 1, 2, 1>;
  static_assert(EastFaces::count <= SouthFaces::count);
  for_indices<SouthFaces::count>([&](unsigned index) {
    if (EastFaces::count == SouthFaces::count || index < EastFaces::count)
      flux_stage<kernel>(EastFaces::cursor(index), Side::east, constants, now);
    flux_stage<kernel>(SouthFaces::cursor(index), Side::south, constants, now);
  });
  __syncthreads();
  if (near_items) run_hook<hook::after_faces, kernel>(data, now, tile, top);
  if (near_items) run_hook<hook::after_flux, kernel>(data, now, tile, top);

  for_cells<Scalar, kernel, 1>([&](At at, int, int) { drain_stage<kernel>(at, constants, now); });
  __syncthreads();
  if (near_items) run_hook<hook::after_drain, kernel>(data, now, tile, top);
  if (near_items) run_hook<hook::before_update, kernel>(data, now, tile, top);

  CellSummary seen{0, false};
  for_cells<Scalar, kernel, 0>([&](At at, int column, int row) {
    at.cell = cell_index(slot, column, top + row);
    update_stage<kernel>(OneCell<At>{at}, data, constants, now, [&](const At& /*at*/, Scalar speed_squared) {
      seen.speed_squared = max(seen.speed_squared, static_cast<float>(speed_squared));
    });
    seen.live = is_live(data, constants, now, at.cell, at.get(field::depth));
  });
  return seen;
}

/// By one thread.
template <class Scalar>
__device__ void finish_tile(const ModelView<Scalar>& data, const StepNow<Scalar>& now, int slot,
                            const TileSummary& summary) {
  const unsigned speed_bits = summary.fastest_bits();
  close_tile(data.tiles, data.activity, now, slot, summary.wet(), same_bits<float>(speed_bits));
  atomicMax(&data.clock->next_speed_bits, speed_bits);
  if (data.clock->primed && ends_step(now.pass))
    atomicAdd(&data.clock->cell_updates, static_cast<unsigned long long>(data.activity.domain_cells[slot]));
}

template <Kernel kernel, class Scalar>
__device__ void step_tile(const ModelView<Scalar>& data, const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                          int slot, bool near_items, TileSummary& summary) {
  unsigned speed_bits = 0;
  for (int top = 0; top < tile_size; top += Slab<Scalar, kernel>::rows) {
    const CellSummary seen = step_slab<kernel>(data, constants, now, slot, top, near_items);
    const auto own_bits = same_bits<unsigned>(seen.speed_squared);
    speed_bits = largest_in_warp(own_bits > speed_bits ? own_bits : speed_bits);
    const unsigned live = __ballot_sync(whole_warp, seen.live);
    if (threadIdx.x % warp_threads == 0) {
      const unsigned warp = threadIdx.x / warp_threads;
      summary.speed_bits[warp] = speed_bits;
      if (Slab<Scalar, kernel>::rows == tile_size || warp < Slab<Scalar, kernel>::rows / 2)
        summary.live[top / 2 + warp] = live;
    }
    __syncthreads();
  }
  if (BlockTeam::is_first()) finish_tile(data, now, slot, summary);
}

/// The default kernel has a loop of its own for the usual tile: no items, the default limiter, and friction. None of
/// its cells asks for these, and the code for single faces takes none of its registers. The list of active tiles then
/// leaves out those near items.
template <class Scalar>
SPATE_HOST_DEVICE bool has_usual_tiles(Kernel kernel, const Constants<Scalar>& constants) {
  return kernel == Kernel::plain && sizeof(Scalar) == 4 && constants.limiter == Limiter::van_leer && constants.friction;
}

/// The host does not know how many tiles are active, so a fixed number of blocks shares out the list. `sparse`: some
/// process has cells.
template <class Scalar, Kernel kernel, bool sparse>
__global__ void __launch_bounds__(block_threads, sizeof(Scalar) == 4 && kernel < Kernel::general ? 3 : 1)
    step_kernel(const ModelView<Scalar> data, const int* active_slots, const int* active_count, Role role) {
  __shared__ TileSummary summary;
  const StepNow<Scalar> now = *data.now;
  if (mixes(now.pass)) return;
  const auto blocks = static_cast<int>(gridDim.x);
  const bool has_usual = has_usual_tiles(kernel, data.constants);
  if (!has_usual || (sparse && data.clock->under_way)) {
    // From the last block on, since the first ones get more of the usual tiles.
    const int* slots = has_usual ? data.activity.slots_near_items + 1 : active_slots;
    const int count = has_usual ? data.activity.slots_near_items[0] : *active_count;
    for (int index = blocks - 1 - static_cast<int>(blockIdx.x); index < count; index += blocks) {
      const int slot = slots[index];
      if (has_usual && (data.tiles.roles[slot] != role || !needs_step(data.tiles, data.activity, now, slot))) continue;
      step_tile<kernel>(data, data.constants, now, slot, sparse && data.activity.near_items[slot] != 0, summary);
    }
  }
  if (!has_usual) return;
  Constants<Scalar> usual = data.constants;
  usual.limiter = Limiter::van_leer;
  usual.friction = true;
  for (int index = static_cast<int>(blockIdx.x), count = *active_count; index < count; index += blocks)
    step_tile<kernel>(data, usual, now, active_slots[index], false, summary);
}

}  // namespace spate::gpu
