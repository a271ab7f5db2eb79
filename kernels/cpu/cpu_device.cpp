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

template <class Scalar>
void mix_patch(const ModelView<Scalar>& data, const Patch& patch) {
  for (int row = 0; row < patch.tile_rows; ++row) {
    for (unsigned tiles = patch.active[row]; tiles != 0; tiles &= tiles - 1)
      mix_tile(SoloTeam{}, data,
               data.tiles.slot(patch.origin.column + std::countr_zero(tiles), patch.origin.row + row));
  }
}

template <class Scalar>
class CpuDevice final : public AnyDevice<Scalar> {
 public:
  CpuDevice(int threads, InstructionSet instructions)
      : threads_(threads), instructions_(std::move(instructions)), scratch_(threads), queues_(threads) {}

  ~CpuDevice() override {
    for (const auto& [allocation, mapping] : mappings_) munmap(mapping.data(), mapping.size());
  }

  /// Fresh pages take no memory until they are written, so fields cost only where the water has been.
  void* allocate(std::size_t bytes) override {
    // Fields are read side by side. Each starts at another offset in its page, or they would share cache sets.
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
  void clear(void* start, std::size_t bytes) override { std::memset(start, 0, bytes); }
  std::size_t available_bytes() override { return available_host_bytes(); }

  void gather(void* packed, const void* array, const SlotList& list) override {
    for (std::size_t place = 0; place < list.count; ++place)
      std::memcpy(static_cast<std::byte*>(packed) + place * list.bytes_each,
                  static_cast<const std::byte*>(array) + list.slots[place] * list.bytes_each, list.bytes_each);
  }

  void scatter(void* array, const void* packed, const SlotList& list) override {
    const std::vector<std::byte> zeros(list.bytes_each);
    for (std::size_t place = 0; place < list.count; ++place) {
      const std::byte* from = static_cast<const std::byte*>(packed) + place * list.bytes_each;
      if (std::memcmp(from, zeros.data(), list.bytes_each) != 0)
        std::memcpy(static_cast<std::byte*>(array) + list.slots[place] * list.bytes_each, from, list.bytes_each);
    }
  }

  Clock run_steps(const ModelView<Scalar>& data, const Batch& batch) override {
    return run_batch(data, batch, [&] { step_level(data); });
  }

  template <class Job>
  void run(const Job& job, Spread spread) const {
    const int chunk = spread.chunk > 0 ? spread.chunk : spread.count / threads_ + 1;
    if (spread.count < spread.least_threaded) {
      const FlushDenormals flush(spread.flushes_denormals);
      for (int item = 0; item < spread.count; ++item) job(SoloTeam{}, item);
      return;
    }
#pragma omp parallel num_threads(threads_)
    {
      const FlushDenormals flush(spread.flushes_denormals);
      const Job own = job;  // which no store can change
#pragma omp for schedule(static, chunk) nowait
      for (int item = 0; item < spread.count; ++item) own(SoloTeam{}, item);
    }
  }

  void plan(const ModelView<Scalar>& data, const Goal& goal) override { plan_pass(*this, data, &goal); }
  void add_sources(const ModelView<Scalar>& data) override { run_sources(*this, data); }
  void transfer(const LevelWork<Scalar>& work) override { run_transfer(*this, work); }

  void sample(const ModelView<Scalar>& data, const SampleRequest& request, int given_copy) override {
    using Job = SampleJob<Scalar>;
    const Job refresh{data, request, Job::refresh_tiles, given_copy};
    if (refresh.is_idle()) return;
    run(refresh, {.count = data.tiles.slot_count, .least_threaded = 256, .chunk = 64});
    run(Job{data, request, Job::add_up, given_copy}, {.count = data.tiles.slot_count});
  }

  void step_level(const ModelView<Scalar>& data) override {
    patches_.find(data, threads_, Ghosts::of_other_levels);
    data.clock->next_speed_bits =
        std::max(data.clock->next_speed_bits,
                 same_bits<unsigned>(with_skipped_tiles(data, sweep(data, patches_.inner, nullptr))));
  }

  Clock run_shared_steps(const ModelView<Scalar>& data, const Batch& batch, const Halo<Scalar>& halo,
                         HaloExchange& exchange) override {
    return run_batch(data, batch, [&] {
      patches_.find(data, threads_, Ghosts::of_other_ranks);
      const float on_border = sweep(data, patches_.border, nullptr);
      pack_halo(*this, data, halo);
      exchange.start(halo.out.values, halo.in.values);
      const float inside = sweep(data, patches_.inner, &exchange);
      exchange.finish();
      unpack_halo(*this, data, halo);
      data.clock->next_speed_bits =
          exchange.largest(same_bits<unsigned>(with_skipped_tiles(data, std::max(on_border, inside))));
    });
  }

  [[nodiscard]] std::string description() const override {
    return "the CPU (" + std::to_string(threads_) + (threads_ == 1 ? " thread, " : " threads, ") + instructions_.name +
           ")";
  }

 private:
  struct Scratch {
    RowRing<Scalar> ring{};
    ItemCollector collectors[ProcessViews::count];
  };

  Clock run_batch(const ModelView<Scalar>& data, const Batch& batch, const std::function<void()>& step) {
    if (batch.meanwhile) batch.meanwhile();
    const SampleRequest& request = batch.request;
    while (true) {
      plan(data, batch.goal);
      if (const int place = data.clock->sample_place; place >= 0) {
        std::byte* entry = request.ring + place * request.entry_bytes();
        clear(entry, request.entry_bytes());
        sample(data, request, -1);
        copy_out(&batch.samples[place * request.entry_bytes()], entry, request.entry_bytes());
      }
      if (!data.clock->under_way) return *data.clock;
      add_sources(data);
      step();
    }
  }

  static float with_skipped_tiles(const ModelView<Scalar>& data, float fastest) {
    if (!data.constants.skips_still_water) return fastest;
    auto bits = same_bits<int>(fastest);  // which order like positive floats, and vectorise
#pragma omp simd reduction(max : bits)
    for (int slot = 0; slot < data.tiles.slot_count; ++slot) {
      const int own = -static_cast<int>(data.tiles.roles[slot] != Role::ghost);
      bits = std::max(bits, same_bits<int>(data.activity.speed_squared[slot]) & own);
    }
    return same_bits<float>(bits);
  }

  /// Returns the largest squared signal speed. The calling thread nudges the exchange, if there is one.
  float sweep(const ModelView<Scalar>& data, std::vector<Patch>& patches, HaloExchange* exchange) {
    queues_.deal(patches);
    float fastest = 0;
#pragma omp parallel num_threads(threads_) reduction(max : fastest) if (patches.size() > 1)
    {
      const FlushDenormals flush;
      Scratch& scratch = scratch_[omp_get_thread_num()];
      queues_.work(omp_get_thread_num(), [&](const Patch& patch) {
        if (exchange != nullptr && omp_get_thread_num() == 0) exchange->nudge();
        if (mixes(data.now->pass)) return mix_patch(data, patch);
        PatchJob<Scalar> job{.data = &data, .patch = patch, .ring = &scratch.ring};
        data.processes.template with<hook::on_cells>([&](const auto& view, int place) {
          job.items[place] =
              scratch.collectors[place].collect(view.cells, data.tiles, patch, hook::reach(view.hooks) > 0 ? 1 : 0);
        });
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
std::unique_ptr<AnyDevice<Scalar>> make_device(int threads, const InstructionSet& instructions) {
  return std::make_unique<CpuDevice<Scalar>>(threads, instructions);
}

template std::unique_ptr<AnyDevice<float>> make_device(int, const InstructionSet&);
template std::unique_ptr<AnyDevice<double>> make_device(int, const InstructionSet&);

}  // namespace spate::cpu
