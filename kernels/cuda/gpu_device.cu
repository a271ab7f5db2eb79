// The GPU as a Device: the launches of a step.

#include <algorithm>
#include <array>
#include <cub/device/device_select.cuh>
#include <map>
#include <optional>

#include "cuda/gpu.hpp"
#include "cuda/gpu_memory.cuh"
#include "cuda/graph.cuh"
#include "cuda/inventory.cuh"
#include "cuda/peaks.cuh"
#include "cuda/step_kernel.cuh"
#include "cuda/team_kernels.cuh"

namespace spate::gpu {
namespace {

template <class Scalar>
class GpuDevice final : public GpuMemory<Scalar> {
 public:
  using GpuMemory<Scalar>::GpuMemory;

  /// After an error, copies into the members may still be under way.
  ~GpuDevice() override {
    check_release(std::max(cudaStreamSynchronize(this->stream), cudaStreamSynchronize(this->copies)));
  }

  /// The graph keeps the `data` that it was recorded with. Only a lone rank's uniform grid comes here for more than a
  /// step, and that never moves.
  Clock run_steps(const ModelView<Scalar>& data, const Batch& batch) override {
    const auto launch_passes = [&](int passes) {
      for (int pass = 0; pass < passes; ++pass) {
        add_sources(data);
        step_tiles(data, Role::inner);
        plan_and_sample(data, batch);
      }
    };
    start_batch(data, batch);
    std::optional<Graph>& graph = graphs_[batch.goal.row_interval > 0 ? 1 : 0];
    for (bool is_first = true;; is_first = false) {  // a step may take several passes
      int left = batch.passes;
      for (; left >= graph_passes; left -= graph_passes) {
        if (!graph) graph.emplace(this->stream, [&] { launch_passes(graph_passes); });
        graph->launch(this->stream);
      }
      launch_passes(left);
      if (const Clock clock = finish_batch(data, batch, is_first ? batch.meanwhile : nullptr); !clock.under_way)
        return clock;
    }
  }

  /// The GPU runs dry once a pass, as the next one's length needs every rank's fastest signal. While the host waits for
  /// that, it sends the halo. It learns of the batch's end from a pass that does nothing.
  Clock run_shared_steps(const ModelView<Scalar>& data, const Batch& batch, const Halo<Scalar>& halo,
                         HaloExchange& exchange) override {
    const bool staged = !exchange.reads_gpu_memory();
    const std::size_t out_bytes = staged ? halo.out.size * sizeof(Scalar) : 0;
    const std::size_t in_bytes = staged ? halo.in.size * sizeof(Scalar) : 0;
    void* outbox = staged ? outbox_.of_size(out_bytes) : halo.out.values;
    void* inbox = staged ? inbox_.of_size(in_bytes) : halo.in.values;
    for (start_batch(data, batch);; plan_and_sample(data, batch)) {
      add_sources(data);
      step_tiles(data, Role::border);
      pack_halo(*this, data, halo);
      this->stream.copy(clocks_, data.clock, sizeof(Clock), cudaMemcpyDeviceToHost);
      packed_.record(this->stream);
      packed_.hold_up(this->copies);
      this->copies.copy(outbox, halo.out.values, out_bytes, cudaMemcpyDeviceToHost);
      sendable_.record(this->copies);
      step_tiles(data, Role::inner);
      this->stream.copy(clocks_ + 1, data.clock, sizeof(Clock), cudaMemcpyDeviceToHost);
      stepped_.record(this->stream);

      for (bool has_sent = false; !has_sent || !stepped_.has_happened();) {
        if (has_sent || !sendable_.has_happened()) continue;
        if (!clocks_[0].under_way) return finish_batch(data, batch, batch.meanwhile);
        exchange.start(outbox, inbox);
        exchange.finish();
        this->copies.copy(halo.in.values, inbox, in_bytes, cudaMemcpyHostToDevice);
        received_.record(this->copies);
        has_sent = true;
      }
      received_.hold_up(this->stream);
      unpack_halo(*this, data, halo);
      launch(set_kernel<unsigned>, {1, 1}, this->stream, &data.clock->next_speed_bits,
             exchange.largest(clocks_[1].next_speed_bits));
    }
  }

  void plan(const ModelView<Scalar>& data, const Goal& goal) override {
    launch(set_kernel<Goal>, {1, 1}, this->stream, goal_, goal);
    plan_pass(*this, data, goal_);
  }

  template <class Job>
  void run(const Job& job, Spread spread) {
    constexpr int most_blocks_a_multiprocessor = 32;
    const int blocks = spread.by_teams ? spread.count : blocks_for(spread.count);
    launch_blocks(job_kernel<Job>,
                  std::min(blocks, most_blocks_a_multiprocessor * this->properties.multiProcessorCount), job,
                  spread.count, spread.by_teams);
  }

  void add_sources(const ModelView<Scalar>& data) override { run_sources(*this, data); }
  void transfer(const LevelWork<Scalar>& work) override { run_transfer(*this, work); }
  void sample(const ModelView<Scalar>& data, const SampleRequest& request, int given_copy) override {
    run(SampleJob<Scalar>{data, request, SampleJob<Scalar>::both, given_copy},
        {.count = data.tiles.slot_count, .by_teams = true});
  }

  void step_level(const ModelView<Scalar>& data) override {
    prepare(data);
    step_tiles(data, Role::inner);
  }

  Peaks peaks(std::size_t bytes) { return measure_peaks(*this, this->stream, bytes); }

 private:
  static constexpr int graph_passes = 8;

  static int blocks_for(int threads) { return (threads + block_threads - 1) / block_threads; }

  void plan_and_sample(const ModelView<Scalar>& data, const Batch& batch) {
    plan_pass(*this, data, goal_);
    if (batch.goal.row_interval > 0) sample(data, batch.request, -1);
  }

  void start_batch(const ModelView<Scalar>& data, const Batch& batch) {
    prepare(data);
    this->clear(batch.request.ring, batch.samples.size());
    launch(set_kernel<Goal>, {1, 1}, this->stream, goal_, batch.goal);
    plan_and_sample(data, batch);
  }

  /// One wait brings the clock and the samples.
  Clock finish_batch(const ModelView<Scalar>& data, const Batch& batch, const std::function<void()>& meanwhile) {
    auto* samples = static_cast<std::byte*>(samples_.of_size(batch.samples.size()));
    this->stream.copy(clocks_, data.clock, sizeof(Clock), cudaMemcpyDeviceToHost);
    this->stream.copy(samples, batch.request.ring, batch.samples.size(), cudaMemcpyDeviceToHost);
    if (meanwhile) meanwhile();
    this->stream.wait();
    std::copy_n(samples, batch.samples.size(), batch.samples.begin());
    return clocks_[0];
  }

  /// With no room to work in, it only finds how much it needs.
  void select_tiles(const ModelView<Scalar>& data, Role role, void* room, std::size_t& bytes) {
    const TileNeedsStep<Scalar> needs_step{data.tiles,
                                           data.activity,
                                           data.clock,
                                           data.now,
                                           data.constants.skips_still_water,
                                           has_usual_tiles(kernel_for(data.constants), data.constants),
                                           role};
    SPATE_CUDA_CHECK(cub::DeviceSelect::If(room, bytes, thrust::counting_iterator<int>(0), active_slots_, active_count_,
                                           data.tiles.slot_count, needs_step, this->stream));
  }

  template <class Kernel, class... Arguments>
  void launch_blocks(Kernel* kernel, int blocks, const Arguments&... arguments) {
    if (blocks > 0) launch(kernel, {blocks, block_threads}, this->stream, arguments...);
  }

  void step_tiles(const ModelView<Scalar>& data, Role role) {
    select_tiles(data, role, selection_room_, selection_bytes_);
    launch(step_kernel_, step_shape_, this->stream, data, active_slots_, active_count_, role);
    if (data.constants.viscosity > 0 || data.constants.diffusivity > 0)
      launch_blocks(mixing_kernel<Scalar>, step_shape_.blocks, data, active_slots_, active_count_);
  }

  template <Kernel kernel, bool sparse = true>
  static auto launchable() {
    return std::pair(&step_kernel<Scalar, kernel, sparse>, Slab<Scalar, kernel>::bytes);
  }

  /// Before any launch, since tiles move between ranks, and levels take turns.
  void prepare(const ModelView<Scalar>& data) {
    const Kernel kind = kernel_for(data.constants);
    bool sparse = false;
    data.processes.template with<hook::on_cells>(
        [&](const auto& view, int) { sparse = sparse || view.cells.first != nullptr; });
    const auto [kernel, shared_bytes] = kind == Kernel::subgrid   ? launchable<Kernel::subgrid>()
                                        : kind == Kernel::general ? launchable<Kernel::general>()
                                        : kind == Kernel::solute  ? launchable<Kernel::solute>()
                                        : sparse                  ? launchable<Kernel::plain>()
                                                                  : launchable<Kernel::plain, false>();
    step_kernel_ = kernel;
    if (data.tiles.slot_count > most_slots_) {
      if (most_slots_ > 0) {
        this->release(active_slots_);
        this->release(selection_room_);
      }
      for (std::optional<Graph>& graph : graphs_) graph.reset();
      most_slots_ = data.tiles.slot_count;
      active_slots_ = static_cast<int*>(this->allocate(most_slots_ * sizeof(int)));
      select_tiles(data, Role::inner, nullptr, selection_bytes_);
      selection_room_ = this->allocate(selection_bytes_);
    }

    int& resident = resident_blocks_[kernel];
    if (resident == 0) {
      SPATE_CUDA_CHECK(
          cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, static_cast<int>(shared_bytes)));
      SPATE_CUDA_CHECK(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, kernel, block_threads, shared_bytes));
    }
    step_shape_ = {std::clamp(resident * this->properties.multiProcessorCount, 1, data.tiles.slot_count), block_threads,
                   shared_bytes};
  }

  using StepKernel = void (*)(ModelView<Scalar>, const int*, const int*, Role);
  std::map<StepKernel, int> resident_blocks_;  ///< on each multiprocessor
  StepKernel step_kernel_ = nullptr;
  LaunchShape step_shape_{};
  int most_slots_ = 0;
  int* active_slots_ = nullptr;
  int* active_count_ = static_cast<int*>(this->allocate(sizeof(int)));
  void* selection_room_ = nullptr;
  std::size_t selection_bytes_ = 0;
  Goal* goal_ = static_cast<Goal*>(this->allocate(sizeof(Goal)));
  std::array<std::optional<Graph>, 2> graphs_;  ///< without samples, and with them
  PinnedBuffer outbox_, inbox_, samples_, two_clocks_;
  Clock* clocks_ = static_cast<Clock*>(two_clocks_.of_size(2 * sizeof(Clock)));
  Event packed_, sendable_, received_, stepped_;
};

}  // namespace

Inventory take_inventory() { return list_cards(); }

std::string try_to_open(int ordinal) { return obstacle_on(ordinal); }

Peaks measure_peaks(AnyDevice<float>& device, std::size_t bytes) {
  return dynamic_cast<GpuDevice<float>&>(device).peaks(bytes);
}

template <class Scalar>
std::unique_ptr<AnyDevice<Scalar>> make_device(int ordinal) {
  return std::make_unique<GpuDevice<Scalar>>(ordinal);
}

template std::unique_ptr<AnyDevice<float>> make_device(int);
template std::unique_ptr<AnyDevice<double>> make_device(int);

}  // namespace spate::gpu
