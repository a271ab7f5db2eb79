// The GPU as a Device: the launches of a step. All work goes into one stream, in order.

#include <algorithm>
#include <map>
#include <optional>

#include "cuda/gpu.hpp"
#include "cuda/gpu_memory.cuh"
#include "cuda/graph.cuh"
#include "cuda/peaks.cuh"
#include "cuda/step_kernel.cuh"
#include "cuda/team_kernels.cuh"

namespace spate::gpu {
namespace {

template <class Scalar>
class GpuDevice final : public GpuMemory<Scalar> {
 public:
  using GpuMemory<Scalar>::GpuMemory;

  /// The graph keeps the `data` that it was recorded with. Only a lone rank's uniform grid comes here for more than a
  /// step, and that never moves.
  Clock run_steps(const ModelView<Scalar>& data, const Goal& goal, int count) override {
    const auto launch_passes = [&](int passes) {
      for (int pass = 0; pass < passes; ++pass) {
        add_sources(data);
        step_tiles(data, Role::inner);
        plan_pass(*this, data, goal_);
      }
    };
    prepare(data);
    plan(data, goal);
    while (true) {  // a step may take several passes
      int left = count;
      // The graph starts on the first of the two counts.
      if (left > graph_passes && turn_ != 0) {
        launch_passes(1);
        --left;
      }
      for (; left >= graph_passes && turn_ == 0; left -= graph_passes) {
        if (!graph_) graph_.emplace(this->stream, [&] { launch_passes(graph_passes); });
        graph_->launch(this->stream);
      }
      launch_passes(left);
      const Clock clock = read(data.clock);
      if (!clock.under_way) return clock;
    }
  }

  void run_shared_steps(const ModelView<Scalar>& data, const Goal& goal, const Halo<Scalar>& halo,
                        HaloExchange& exchange) override {
    prepare(data);
    const bool staged = !exchange.reads_gpu_memory();
    const std::size_t out_bytes = halo.out.size * sizeof(Scalar);
    const std::size_t in_bytes = halo.in.size * sizeof(Scalar);
    void* outbox = staged ? outbox_.of_size(out_bytes) : halo.out.values;
    void* inbox = staged ? inbox_.of_size(in_bytes) : halo.in.values;
    for (plan(data, goal); read(&data.clock->under_way); plan_pass(*this, data, goal_)) {
      add_sources(data);
      step_tiles(data, Role::border);
      pack_halo(*this, data, halo);
      if (staged) this->start_copy(outbox, halo.out.values, out_bytes, cudaMemcpyDeviceToHost);
      packed_.record(this->stream);
      step_tiles(data, Role::inner);

      packed_.wait();
      exchange.start(outbox, inbox);
      exchange.finish();
      if (staged) this->start_copy(halo.in.values, inbox, in_bytes, cudaMemcpyHostToDevice);
      unpack_halo(*this, data, halo);
      const unsigned fastest = exchange.largest(read(&data.clock->next_speed_bits));
      this->copy_in(&data.clock->next_speed_bits, &fastest, sizeof fastest);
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
  void sample(const ModelView<Scalar>& data, const SampleRequest& request) override {
    run_sample(*this, data, request);
  }

  void step_level(const ModelView<Scalar>& data) override {
    prepare(data);
    step_tiles(data, Role::inner);
  }

  Peaks peaks(std::size_t bytes) { return measure_peaks(*this, this->stream, bytes); }

 private:
  static constexpr int graph_passes = 8;  ///< even, so that the counts' turns come round

  static int blocks_for(int threads) { return (threads + block_threads - 1) / block_threads; }

  template <class Value>
  Value read(const Value* on_device) {
    Value value{};
    this->copy_out(&value, on_device, sizeof value);
    return value;
  }

  template <class Kernel, class... Arguments>
  void launch_blocks(Kernel* kernel, int blocks, const Arguments&... arguments) {
    if (blocks > 0) launch(kernel, {blocks, block_threads}, this->stream, arguments...);
  }

  void step_tiles(const ModelView<Scalar>& data, Role role) {
    int* count = active_counts_ + turn_;
    turn_ = 1 - turn_;
    launch_blocks(select_kernel<Scalar>, blocks_for(data.tiles.slot_count), GridView<Scalar>(data), role, active_slots_,
                  count, active_counts_ + turn_);
    launch(step_kernel_, step_shape_, this->stream, data, active_slots_, count);
    if (data.constants.viscosity > 0 || data.constants.diffusivity > 0)
      launch_blocks(mixing_kernel<Scalar>, step_shape_.blocks, data, active_slots_, count);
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
      if (most_slots_ > 0) this->release(active_slots_);
      graph_.reset();
      most_slots_ = data.tiles.slot_count;
      active_slots_ = static_cast<int*>(this->allocate(most_slots_ * sizeof(int)));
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

  using StepKernel = void (*)(ModelView<Scalar>, const int*, const int*);
  std::map<StepKernel, int> resident_blocks_;  ///< on each multiprocessor
  StepKernel step_kernel_ = nullptr;
  LaunchShape step_shape_{};
  int most_slots_ = 0;
  int* active_slots_ = nullptr;
  int* active_counts_ = static_cast<int*>(this->allocate(2 * sizeof(int)));
  int turn_ = 0;
  Goal* goal_ = static_cast<Goal*>(this->allocate(sizeof(Goal)));
  std::optional<Graph> graph_;
  PinnedBuffer outbox_, inbox_;
  Event packed_;
};

/// Why the program's kernels cannot run on a GPU, or nothing if they can.
std::string obstacle_on(int ordinal) {
  cudaFuncAttributes attributes{};
  cudaError_t status = cudaSetDevice(ordinal);
  if (status == cudaSuccess) status = cudaFuncGetAttributes(&attributes, set_kernel<Goal>);
  if (status == cudaSuccess) return "";
  static_cast<void>(cudaGetLastError());  // clears it
  return cudaGetErrorString(status);
}

}  // namespace

Inventory take_inventory(std::optional<int> local_rank) {
  Inventory inventory;
  inventory.toolkit = std::to_string(CUDART_VERSION / 1000) + "." + std::to_string(CUDART_VERSION % 1000 / 10) +
                      " for " SPATE_CUDA_ARCHITECTURES;
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) {
    static_cast<void>(cudaGetLastError());  // clears it
    inventory.problem = status == cudaErrorInsufficientDriver
                            ? "there is no NVIDIA driver, or it is too old for this build's CUDA"
                            : std::string("CUDA finds none (") + cudaGetErrorString(status) + ")";
    return inventory;
  }

  for (int ordinal = 0; ordinal < count; ++ordinal) {
    if (local_rank && ordinal != *local_rank % count) continue;
    cudaDeviceProp properties{};
    SPATE_CUDA_CHECK(cudaGetDeviceProperties(&properties, ordinal));
    const std::string name = std::string(properties.name) + " (sm_" +
                             std::to_string(10 * properties.major + properties.minor) + ", " +
                             std::to_string(properties.totalGlobalMem >> 20U) + " MiB)";
    const std::string obstacle = obstacle_on(ordinal);
    if (obstacle.empty()) {
      inventory.usable.push_back({ordinal, name});
    } else {
      inventory.problem.assign(name).append(" cannot run this build: ").append(obstacle);
    }
  }
  return inventory;
}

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
