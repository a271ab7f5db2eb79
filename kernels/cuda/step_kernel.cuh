// The fused step. A block takes an active tile with its halo into shared memory and runs every stage there, so the
// state is read once and written once.
#pragma once

#include "cuda/block_team.cuh"
#include "processes/views.hpp"
#include "step/activity.hpp"
#include "step/gather.hpp"
#include "step/update.hpp"

namespace spate::gpu {

extern __shared__ double shared_workspace[];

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

template <class Scalar, Kernel kernel>
struct SharedCursor {
  using Real = Scalar;
  Scalar* place;
  std::int64_t cell = 0;

  __device__ SharedCursor(int column, int row)
      : place(reinterpret_cast<Scalar*>(shared_workspace) +
              ((row + halo_width) * Slab<Scalar, kernel>::stride + column + halo_width)) {}

  [[nodiscard]] __device__ Scalar get(int field, int dx = 0, int dy = 0) const { return place[offset(field, dx, dy)]; }
  __device__ void set(int field, Scalar value, int dx = 0, int dy = 0) const { place[offset(field, dx, dy)] = value; }

 private:
  __device__ static int offset(int field, int dx, int dy) {
    return field * Slab<Scalar, kernel>::cells + dy * Slab<Scalar, kernel>::stride + dx;
  }
};

/// Shares out the slab's cells, and as many more beyond its edges as the margins say.
template <class Scalar, Kernel kernel, int west, int east, int north, int south, class Function>
__device__ void for_cells(const Function& function) {
  constexpr int width = tile_size + west + east;
  BlockTeam::for_each(width * (Slab<Scalar, kernel>::rows + north + south), [&](int index) {
    const int column = index % width - west;
    const int row = index / width - north;
    function(SharedCursor<Scalar, kernel>(column, row), column, row);
  });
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
          function(SharedCursor<Scalar, kernel>(column, row), first + offset);
        }
      });
    }
  }
}

/// What one thread has seen of its tile's new state.
struct TileSummary {
  float speed_squared;
  unsigned wet;
};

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

/// `sparse`: some process has cells.
template <Kernel kernel, bool sparse, class Scalar>
__device__ void step_slab(const ModelView<Scalar>& data, const StepNow<Scalar>& now, int slot, int top,
                          TileSummary& summary) {
  using At = SharedCursor<Scalar, kernel>;
  const TilePosition tile = data.tiles.positions[slot];

  for_cells<Scalar, kernel, halo_width, halo_width, halo_width, halo_width>([&](At at, int column, int row) {
    gather_stage<kernel>(at, data, data.constants, now, data.tiles.index_near(tile, column, top + row));
  });
  __syncthreads();

  for_cells<Scalar, kernel, 2, 2, 2, 2>(
      [&](At at, int, int) { predict_stage<kernel>(OneCell<At>{at}, data.constants, now); });
  __syncthreads();  // after predict
  if constexpr (sparse) run_hook<hook::after_predict, kernel>(data, now, tile, top);

  for_cells<Scalar, kernel, 2, 1, 1, 1>(
      [&](At at, int, int) { flux_stage<kernel>(at, Side::east, data.constants, now); });
  for_cells<Scalar, kernel, 1, 1, 2, 1>(
      [&](At at, int, int) { flux_stage<kernel>(at, Side::south, data.constants, now); });
  __syncthreads();
  if constexpr (sparse) run_hook<hook::after_flux, kernel>(data, now, tile, top);

  for_cells<Scalar, kernel, 1, 1, 1, 1>([&](At at, int, int) { drain_stage<kernel>(at, data.constants, now); });
  __syncthreads();
  if constexpr (sparse) run_hook<hook::after_drain, kernel>(data, now, tile, top);
  if constexpr (sparse) run_hook<hook::before_update, kernel>(data, now, tile, top);

  for_cells<Scalar, kernel, 0, 0, 0, 0>([&](At at, int column, int row) {
    at.cell = cell_index(slot, column, top + row);
    update_stage<kernel>(OneCell<At>{at}, data, data.constants, now, [&](const At& /*at*/, Scalar speed_squared) {
      summary.speed_squared = max(summary.speed_squared, static_cast<float>(speed_squared));
    });
    if (is_live(data, data.constants, now, at.cell, at.get(field::depth)))
      summary.wet |= wetness::of_live_cell(column, top + row);
  });
  __syncthreads();
}

/// The host does not know how many tiles are active, so a fixed number of blocks shares out the list.
template <class Scalar, Kernel kernel, bool sparse>
__global__ void __launch_bounds__(block_threads, sizeof(Scalar) == 4 && kernel < Kernel::general ? 3 : 1)
    step_kernel(const ModelView<Scalar> data, const int* active_slots, const int* active_count) {
  const StepNow<Scalar> now = *data.now;
  const int count = mixes(now.pass) ? 0 : *active_count;
  for (auto index = static_cast<int>(blockIdx.x); index < count; index += static_cast<int>(gridDim.x)) {
    const int slot = active_slots[index];
    TileSummary summary{0, 0};
    for (int top = 0; top < tile_size; top += Slab<Scalar, kernel>::rows)
      step_slab<kernel, sparse>(data, now, slot, top, summary);

    const float fastest = reduce_block(summary.speed_squared, [](float a, float b) { return max(a, b); });
    const unsigned wet = reduce_block(summary.wet, [](unsigned a, unsigned b) { return a | b; });
    if (BlockTeam::is_first()) {
      close_tile(data.tiles, data.activity, now, slot, wet, fastest);
      atomicMax(&data.clock->next_speed_bits, same_bits<unsigned>(fastest));
      if (data.clock->primed && ends_step(now.pass))
        atomicAdd(&data.clock->cell_updates, static_cast<unsigned long long>(data.activity.domain_cells[slot]));
    }
  }
}

}  // namespace spate::gpu
