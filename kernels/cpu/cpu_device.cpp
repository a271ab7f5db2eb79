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
#include "cpu/item_collector.hpp"
#include "cpu/patch_finder.hpp"
#include "cpu/patch_queues.hpp"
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
      : threads_(threads), instructions_(std::move(instructions)), scratch_(threads), queues_(threads) {}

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

  Clock run_steps(const StepData<Scalar>& data, const Goal& goal, int /*count*/) override {
    for (plan(data, goal); data.clock->under_way; plan(data, goal)) {
      add_sources(data);
      step_level(data);
    }
    return *data.clock;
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
    patches_.find(data, threads_, Ghosts::of_other_levels);
    data.clock->next_speed_bits =
        std::max(data.clock->next_speed_bits,
                 same_bits<unsigned>(with_skipped_tiles(data, sweep(data, patches_.inner, nullptr))));
  }

  void transfer(const LevelWork<Scalar>& work) override {
    // A piece's maxima go to all the finest cells under it, so even a few pieces are worth sharing out.
    const int least_shared = work.transfer == Transfer::fold_maxima ? 4 : 64;
#pragma omp parallel num_threads(threads_) if (work.count >= least_shared)
    {
      const FlushDenormals flush;
      const LevelWork<Scalar> own = work;  // which no store can change
                                           // In one stretch each, which is near the thread's own patches.
#pragma omp for schedule(static) nowait
      for (int item = 0; item < work.count; ++item) transfer_item(SoloTeam{}, own, item);
    }
  }

  void run_shared_steps(const StepData<Scalar>& data, const Goal& goal, const Halo<Scalar>& halo,
                        Courier& courier) override {
    for (plan(data, goal); data.clock->under_way; plan(data, goal)) {
      add_sources(data);
      patches_.find(data, threads_, Ghosts::of_other_ranks);
      const float on_border = sweep(data, patches_.border, nullptr);
      for (int strip = 0; strip < halo.out.strip_count; ++strip) pack_strip(SoloTeam{}, data, halo.out, strip);
      courier.start(halo.out.values, halo.in.values);
      const float inside = sweep(data, patches_.inner, &courier);
      courier.finish();
      for (int strip = 0; strip < halo.in.strip_count; ++strip) unpack_strip(SoloTeam{}, data, halo.in, strip);
      data.clock->next_speed_bits =
          courier.largest(same_bits<unsigned>(with_skipped_tiles(data, std::max(on_border, inside))));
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
    ItemCollector rim, taps;
  };

  static float with_skipped_tiles(const StepData<Scalar>& data, float fastest) {
    if (!data.skips_still_water) return fastest;
    auto bits = same_bits<int>(fastest);  // which order like positive floats, and vectorise
#pragma omp simd reduction(max : bits)
    for (int slot = 0; slot < data.tiles.slot_count; ++slot) {
      const int own = -static_cast<int>(data.tiles.roles[slot] != Role::ghost);
      bits = std::max(bits, same_bits<int>(data.tile_speed_squared[slot]) & own);
    }
    return same_bits<float>(bits);
  }

  /// Returns the largest squared signal speed. The calling thread nudges the courier, if there is one.
  float sweep(const StepData<Scalar>& data, std::vector<Patch>& patches, Courier* courier) {
    queues_.deal(patches);
    float fastest = 0;
#pragma omp parallel num_threads(threads_) reduction(max : fastest) if (patches.size() > 1)
    {
      const FlushDenormals flush;
      Scratch& scratch = scratch_[omp_get_thread_num()];
      queues_.work(omp_get_thread_num(), [&](const Patch& patch) {
        if (courier != nullptr && omp_get_thread_num() == 0) courier->nudge();
        if (mixes(data.now->pass)) return mix_patch(data, patch);
        const PatchJob<Scalar> job{&data, patch, scratch.rim.collect(data.rim, data.tiles, patch, 1),
                                   scratch.taps.collect(data.taps, data.tiles, patch, 0), &scratch.ring};
        if constexpr (std::is_same_v<Scalar, float>) {
          fastest = std::max(fastest, instructions_.kernels->sweep_single(job));
        } else {
          fastest = std::max(fastest, instructions_.kernels->sweep_double(job));
        }
      });
    }
    return fastest;
  }

  int threads_;
  InstructionSet instructions_;
  std::vector<Scratch> scratch_;
  PatchFinder patches_;
  PatchQueues queues_;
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
