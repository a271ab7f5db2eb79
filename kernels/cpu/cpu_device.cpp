#include "cpu/cpu_device.hpp"

#include <omp.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>
#include <numeric>
#include <span>

#include "cpu/flush_denormals.hpp"
#include "cpu/host_memory.hpp"
#include "step/activity.hpp"

namespace spate::cpu {
namespace {

struct SoloTeam {
  [[nodiscard]] static bool leads() { return true; }
  static void sync() {}
  [[nodiscard]] static double total(double value) { return value; }

  template <class Function>
  static void for_each(int count, const Function& function) {
    for (int index = 0; index < count; ++index) function(index);
  }

  template <class Function>
  [[nodiscard]] static double sum(int count, const Function& function) {
    double parts[4] = {};  // independent chains of additions
    int index = 0;
    for (; index + 4 <= count; index += 4) {
      for (int part = 0; part < 4; ++part) parts[part] += function(index + part);
    }
    for (; index < count; ++index) parts[0] += function(index);
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
  }
};

/// The items of the patch's tiles and, with a `margin` of one, of the tiles around it.
template <class Item>
PatchItems collect(const PerTile<Item>& items, const TileGrid& tiles, const Patch& patch, int margin,
                   std::vector<PatchItem>& found) {
  if (items.first == nullptr) return {};
  found.clear();
  const int columns = std::min(patch_tiles, tiles.columns - patch.origin.column);
  for (int row = -margin; row < patch.tile_rows + margin; ++row) {
    for (int column = -margin; column < columns + margin; ++column) {
      const int slot = tiles.slot(patch.origin.column + column, patch.origin.row + row);
      for (int index = items.first[slot]; index < items.first[slot + 1]; ++index) {
        const PatchItem item{row * tile_size + items.items[index].row, column * tile_size + items.items[index].column,
                             index};
        if (item.column >= -halo && item.column < columns * tile_size + halo) found.push_back(item);
      }
    }
  }
  std::sort(found.begin(), found.end(), [](const PatchItem& a, const PatchItem& b) { return a.row < b.row; });
  return {found.data(), found.data() + found.size()};
}

template <class Scalar>
class CpuDevice final : public Device<Scalar> {
 public:
  CpuDevice(int threads, InstructionSet instructions)
      : threads_(threads), instructions_(std::move(instructions)), scratch_(threads) {}

  ~CpuDevice() override {
    for (const std::span<std::byte> mapping : mappings_) munmap(mapping.data(), mapping.size());
  }

  /// Fresh pages take no memory until they are written, so planes cost only where the water has been.
  void* allocate(std::size_t bytes) override {
    // Planes are read side by side. Each starts at another offset in its page, or they would share cache sets.
    const std::size_t stagger = mappings_.size() * 320 % 4096;
    const std::size_t size = bytes + stagger + 1;
    void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    mappings_.emplace_back(static_cast<std::byte*>(start), size);
    return mappings_.back().data() + stagger;
  }

  void copy_in(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  void copy_out(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  std::size_t available_bytes() override { return available_host_bytes(); }

  void run_steps(const StepData<Scalar>& data, const Goal& goal, int /*count*/) override {
    for (plan_step(SoloTeam{}, data, goal); data.clock->under_way; plan_step(SoloTeam{}, data, goal)) {
      add_sources(data);
      find_patches(data);
      data.clock->next_speed_bits = same_bits<unsigned>(sweep_patches(data));
    }
  }

  TileTotals sample(const StepData<Scalar>& data, const SampleRequest& request) override {
    const int slots = data.tiles.slot_count;
#pragma omp parallel for num_threads(threads_) schedule(dynamic, 64) if (slots > 256)
    for (int slot = 0; slot < slots; ++slot) refresh_tile_totals(SoloTeam{}, data, slot);
    take_samples(SoloTeam{}, data, request);
    return std::accumulate(data.tile_totals, data.tile_totals + slots, TileTotals{});
  }

  [[nodiscard]] std::string description() const override {
    return "the CPU (" + std::to_string(threads_) + (threads_ == 1 ? " thread, " : " threads, ") + instructions_.name +
           ")";
  }

 private:
  struct Scratch {
    RowRing<Scalar> ring{};
    std::vector<PatchItem> rim, taps;
  };

  static int tile_count(const Patch& patch) { return std::popcount(std::bit_cast<std::uint64_t>(patch.active)); }

  void add_sources(const StepData<Scalar>& data) {
    for (int index = 0; index < data.sources.cell_count; ++index) feed_cell(data, index);
    if (!data.sources.soaks) return;
#pragma omp parallel for num_threads(threads_) if (data.tiles.slot_count > 32)
    for (int slot = wall_slot + 1; slot < data.tiles.slot_count; ++slot) soak_tile(SoloTeam{}, data, slot);
  }

  /// Tall patches repeat less halo, short ones share out better. The choice does not change the results.
  void find_patches(const StepData<Scalar>& data) {
    const TileGrid& tiles = data.tiles;
    const int height = threads_ == 1
                           ? patch_tiles
                           : std::clamp(data.clock->active_tiles / (threads_ * 4 * patch_tiles), 1, patch_tiles);
    patches_.clear();
    data.clock->active_tiles = 0;
    for (int top = 0; top < tiles.rows; top += height) {
      for (int left = 0; left < tiles.columns; left += patch_tiles) {
        Patch patch{{left, top}, std::min(height, tiles.rows - top), {}};
        for (int row = 0; row < patch.tile_rows; ++row) {
          for (int column = 0; column < std::min(patch_tiles, tiles.columns - left); ++column) {
            const int slot = tiles.slot(left + column, top + row);
            if (!needs_step(data, *data.now, slot)) continue;
            patch.active[row] |= 1U << column;
            if (data.clock->primed) data.clock->cell_updates += data.domain_cells[slot];
          }
        }
        if (tile_count(patch) > 0) patches_.push_back(patch);
        data.clock->active_tiles += tile_count(patch);
      }
    }
    // Largest first, so that no thread is left alone with one at the end.
    std::stable_sort(patches_.begin(), patches_.end(),
                     [](const Patch& a, const Patch& b) { return tile_count(a) > tile_count(b); });
  }

  float sweep_patches(const StepData<Scalar>& data) {
    float fastest = 0;
#pragma omp parallel num_threads(threads_) reduction(max : fastest) if (patches_.size() > 1)
    {
      const FlushDenormals flush;
      Scratch& scratch = scratch_[omp_get_thread_num()];
#pragma omp for schedule(dynamic) nowait
      for (const Patch& patch : patches_) {
        const PatchJob<Scalar> job{&data, patch, collect(data.rim, data.tiles, patch, 1, scratch.rim),
                                   collect(data.taps, data.tiles, patch, 0, scratch.taps), &scratch.ring};
        if constexpr (std::is_same_v<Scalar, float>) {
          fastest = std::max(fastest, instructions_.kernels->sweep_single(job));
        } else {
          fastest = std::max(fastest, instructions_.kernels->sweep_double(job));
        }
      }
    }
    return fastest;
  }

  int threads_;
  InstructionSet instructions_;
  std::vector<Scratch> scratch_;
  std::vector<Patch> patches_;
  std::vector<std::span<std::byte>> mappings_;
};

}  // namespace

int default_threads() { return omp_get_max_threads(); }

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int threads, const InstructionSet& instructions) {
  return std::make_unique<CpuDevice<Scalar>>(threads, instructions);
}

template std::unique_ptr<Device<float>> make_device(int, const InstructionSet&);
template std::unique_ptr<Device<double>> make_device(int, const InstructionSet&);

}  // namespace spate::cpu
