#include "cpu/cpu_device.hpp"

#include <omp.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <new>
#include <span>

#include "cpu/flush_denormals.hpp"
#include "cpu/host_memory.hpp"
#include "step/activity.hpp"

namespace spate::cpu {
namespace {

struct SoloTeam : OneMember {
  [[nodiscard]] static bool leads() { return true; }
  static void sync() {}
  [[nodiscard]] static double total(double value) { return value; }
  static void add(std::int64_t* sum, std::int64_t term) { *sum += term; }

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
void mix_patch(const StepData<Scalar>& data, const Patch& patch) {
  for (int row = 0; row < patch.tile_rows; ++row) {
    for (unsigned tiles = patch.active[row]; tiles != 0; tiles &= tiles - 1)
      mix_tile(SoloTeam{}, data, *data.now,
               data.tiles.slot(patch.origin.column + std::countr_zero(tiles), patch.origin.row + row));
  }
}

template <class Scalar>
class CpuDevice final : public Device<Scalar> {
 public:
  CpuDevice(int threads, InstructionSet instructions)
      : threads_(threads), instructions_(std::move(instructions)), scratch_(threads) {}

  ~CpuDevice() override {
    for (const auto& [allocation, mapping] : mappings_) munmap(mapping.data(), mapping.size());
  }

  /// Fresh pages take no memory until they are written, so planes cost only where the water has been.
  void* allocate(std::size_t bytes) override {
    // Planes are read side by side. Each starts at another offset in its page, or they would share cache sets.
    const std::size_t stagger = allocation_count_++ * 320 % 4096;
    const std::size_t size = bytes + stagger + 1;
    void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    const std::span mapping(static_cast<std::byte*>(start), size);
    return mappings_.emplace(mapping.data() + stagger, mapping).first->first;
  }

  void release(void* allocation) override {
    const std::span<std::byte> mapping = mappings_.extract(allocation).mapped();
    munmap(mapping.data(), mapping.size());
  }

  void copy_in(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  void copy_out(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  std::size_t available_bytes() override { return available_host_bytes(); }

  void run_steps(const StepData<Scalar>& data, const Goal& goal, int /*count*/) override {
    for (plan(data, goal); data.clock->under_way; plan(data, goal)) {
      add_sources(data);
      step_level(data);
    }
  }

  void plan(const StepData<Scalar>& data, const Goal& goal) override { plan_step(SoloTeam{}, data, goal); }

  void add_sources(const StepData<Scalar>& data) override {
    if (!data.now->starts_step) return;
    for (int index = 0; index < data.sources.cell_count; ++index) feed_cell(data, index);
    if (!data.sources.soaks) return;
#pragma omp parallel for num_threads(threads_) if (data.tiles.slot_count > 32)
    for (int slot = wall_slot + 1; slot < data.tiles.slot_count; ++slot) soak_tile(SoloTeam{}, data, slot);
  }

  void step_level(const StepData<Scalar>& data) override {
    find_patches(data);
    data.clock->next_speed_bits =
        std::max(data.clock->next_speed_bits, same_bits<unsigned>(sweep(data, inner_patches_, nullptr)));
  }

  void transfer(const LevelWork<Scalar>& work) override {
#pragma omp parallel num_threads(threads_) if (work.count > 256)
    {
      const FlushDenormals flush;
      const LevelWork<Scalar> own = work;  // which no store can change
#pragma omp for schedule(static, 32) nowait
      for (int item = 0; item < work.count; ++item) transfer_item(SoloTeam{}, own, item);
    }
  }

  void run_shared_steps(const StepData<Scalar>& data, const Goal& goal, const Halo<Scalar>& halo,
                        Courier& courier) override {
    for (plan(data, goal); data.clock->under_way; plan(data, goal)) {
      add_sources(data);
      find_patches(data);
      const float on_border = sweep(data, border_patches_, nullptr);
      for (int strip = 0; strip < halo.out.strip_count; ++strip) pack_strip(SoloTeam{}, data, halo.out, strip);
      courier.start(halo.out.values, halo.in.values);
      const float inside = sweep(data, inner_patches_, &courier);
      courier.finish();
      for (int strip = 0; strip < halo.in.strip_count; ++strip) unpack_strip(SoloTeam{}, data, halo.in, strip);
      data.clock->next_speed_bits = courier.largest(same_bits<unsigned>(std::max(on_border, inside)));
    }
  }

  void sample(const StepData<Scalar>& data, const SampleRequest& request) override {
    const int slots = data.tiles.slot_count;
#pragma omp parallel for num_threads(threads_) schedule(dynamic, 64) if (slots > 256)
    for (int slot = 0; slot < slots; ++slot) refresh_tile_totals(SoloTeam{}, data, slot);
    take_samples(SoloTeam{}, data, request);
    for (int slot = 0; slot < slots; ++slot) add_tile_totals(SoloTeam{}, data, request.sums, slot);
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

  /// Tall patches repeat less halo, short ones share out better. The choice does not change the results.
  void find_patches(const StepData<Scalar>& data) {
    const TileGrid& tiles = data.tiles;
    const int height = threads_ == 1
                           ? patch_tiles
                           : std::clamp(last_active_[tiles.slots] / (threads_ * 4 * patch_tiles), 1, patch_tiles);
    inner_patches_.clear();
    border_patches_.clear();
    data.clock->active_tiles = 0;
    for (const TilePosition origin : tiles_with_work(data)) {
      const int bottom = std::min(origin.row + patch_tiles, tiles.rows);
      for (int top = origin.row; top < bottom; top += height)
        add_patch(data, {{origin.column, top}, std::min(height, bottom - top), {}});
    }
    last_active_[tiles.slots] = data.clock->active_tiles;
    // Largest first, so that no thread is left alone with one at the end.
    for (std::vector<Patch>* patches : {&inner_patches_, &border_patches_})
      std::ranges::stable_sort(*patches, std::greater(), tile_count);
  }

  /// The corners of the squares of patch_tiles by patch_tiles in which a tile needs a step.
  const std::vector<TilePosition>& tiles_with_work(const StepData<Scalar>& data) {
    const int across = data.tiles.columns / patch_tiles + 1;
    listed_.assign(static_cast<std::size_t>(across) * (data.tiles.rows / patch_tiles + 1), false);
    corners_.clear();
    for (int slot = 0; slot < data.tiles.slot_count; ++slot) {
      const int column = data.tiles.positions[slot].column / patch_tiles;
      const int row = data.tiles.positions[slot].row / patch_tiles;
      if (listed_[row * across + column] || !needs_step(data, *data.now, slot)) continue;
      listed_[row * across + column] = true;
      corners_.push_back({column * patch_tiles, row * patch_tiles});
    }
    return corners_;
  }

  void add_patch(const StepData<Scalar>& data, Patch patch) {
    bool on_border = false;
    for (int row = 0; row < patch.tile_rows; ++row) {
      for (int column = 0; column < std::min(patch_tiles, data.tiles.columns - patch.origin.column); ++column) {
        const int slot = data.tiles.slot(patch.origin.column + column, patch.origin.row + row);
        if (!needs_step(data, *data.now, slot)) continue;
        patch.active[row] |= 1U << column;
        on_border = on_border || data.tiles.roles[slot] == Role::border;
        if (data.clock->primed && ends_step(data.now->pass)) data.clock->cell_updates += data.domain_cells[slot];
      }
    }
    if (tile_count(patch) > 0) (on_border ? border_patches_ : inner_patches_).push_back(patch);
    data.clock->active_tiles += tile_count(patch);
  }

  /// Returns the largest squared signal speed. The calling thread nudges the courier, if there is one.
  float sweep(const StepData<Scalar>& data, const std::vector<Patch>& patches, Courier* courier) {
    float fastest = 0;
#pragma omp parallel num_threads(threads_) reduction(max : fastest) if (patches.size() > 1)
    {
      const FlushDenormals flush;
      Scratch& scratch = scratch_[omp_get_thread_num()];
#pragma omp for schedule(dynamic) nowait
      for (const Patch& patch : patches) {
        if (courier != nullptr && omp_get_thread_num() == 0) courier->nudge();
        if (mixes(data.now->pass)) {
          mix_patch(data, patch);
          continue;
        }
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
  std::vector<bool> listed_;
  std::map<const void*, int> last_active_;  ///< tiles, by level
  std::vector<TilePosition> corners_;
  std::vector<Patch> inner_patches_, border_patches_;
  std::map<void*, std::span<std::byte>> mappings_;
  std::size_t allocation_count_ = 0;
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
