// The GPU as a Device: its memory, and the launches of a step. All work goes into one stream, in order.
#include <thrust/iterator/counting_iterator.h>

#include <algorithm>
#include <cstdio>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_select.cuh>

#include "cuda/gpu.hpp"
#include "cuda/runtime.cuh"
#include "cuda/step_kernel.cuh"
#include "cuda/team_kernels.cuh"
#include "spate/error.hpp"

namespace spate::gpu {
namespace {

template <class Scalar>
class GpuDevice final : public Device<Scalar> {
 public:
  explicit GpuDevice(int ordinal) {
    SPATE_CUDA_CHECK(cudaSetDevice(ordinal));
    SPATE_CUDA_CHECK(cudaGetDeviceProperties(&properties_, ordinal));
    SPATE_CUDA_CHECK(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking));
  }

  ~GpuDevice() override {
    // After a failed kernel every call fails again. That has been reported, and a destructor must not throw.
    bool released = cudaStreamSynchronize(stream_) == cudaSuccess;
    for (void* allocation : allocations_) released = cudaFree(allocation) == cudaSuccess && released;
    if (cudaStreamDestroy(stream_) != cudaSuccess || !released)
      std::fputs("CUDA could not release the GPU's memory.\n", stderr);
  }

  void* allocate(std::size_t bytes) override {
    void* allocation = nullptr;
    const cudaError_t status = cudaMalloc(&allocation, bytes);
    if (status == cudaErrorMemoryAllocation) {
      static_cast<void>(cudaGetLastError());  // clears it
      throw InputError("The memory of " + description() +
                       " ran out while the grid was loaded. Close other programs that use it, raise terrain.cell_size "
                       "or use --backend cpu.");
    }
    check(status, "cudaMalloc");
    allocations_.push_back(allocation);
    SPATE_CUDA_CHECK(cudaMemsetAsync(allocation, 0, bytes, stream_));
    return allocation;
  }

  void copy_in(void* to, const void* from, std::size_t bytes) override {
    copy(to, from, bytes, cudaMemcpyHostToDevice);
  }
  void copy_out(void* to, const void* from, std::size_t bytes) override {
    copy(to, from, bytes, cudaMemcpyDeviceToHost);
  }

  std::size_t available_bytes() override {
    std::size_t free = 0;
    std::size_t total = 0;
    SPATE_CUDA_CHECK(cudaMemGetInfo(&free, &total));
    return free;
  }

  void run_steps(const StepData<Scalar>& data, const Goal& goal, int count) override {
    prepare(data);
    launch(plan_kernel<Scalar>, {1, block_threads}, stream_, data, goal);
    for (int step = 0; step < count; ++step) {
      if (data.sources.cell_count > 0) {
        launch(feed_kernel<Scalar>, {(data.sources.cell_count + block_threads - 1) / block_threads, block_threads},
               stream_, data);
      }
      if (data.sources.soaks) launch(soak_kernel<Scalar>, {data.tiles.slot_count - 1, block_threads}, stream_, data);
      select_tiles(scratch_, scratch_bytes_, data);
      launch(step_kernel_, step_shape_, stream_, data, active_slots_);
      launch(plan_kernel<Scalar>, {1, block_threads}, stream_, data, goal);
    }
  }

  TileTotals sample(const StepData<Scalar>& data, const SampleRequest& request) override {
    prepare(data);
    launch(tile_totals_kernel<Scalar>, {step_shape_.blocks, block_threads}, stream_, data);
    sum_tiles(scratch_, scratch_bytes_, data);
    launch(sample_kernel<Scalar>, {1, block_threads}, stream_, data, request);
    TileTotals totals{};
    copy_out(&totals, totals_, sizeof totals);
    return totals;
  }

  [[nodiscard]] std::string description() const override { return std::string("the GPU ") + properties_.name; }

 private:
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction) {
    SPATE_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, direction, stream_));
    SPATE_CUDA_CHECK(cudaStreamSynchronize(stream_));
  }

  // As everywhere in CUB, these two only return the size that they need if there is no scratch space.
  std::size_t select_tiles(void* scratch, std::size_t bytes, const StepData<Scalar>& data) {
    SPATE_CUDA_CHECK(cub::DeviceSelect::If(scratch, bytes, thrust::counting_iterator<int>(0), active_slots_,
                                           &data.clock->active_tiles, data.tiles.slot_count, NeedsStep<Scalar>{data},
                                           stream_));
    return bytes;
  }

  std::size_t sum_tiles(void* scratch, std::size_t bytes, const StepData<Scalar>& data) {
    SPATE_CUDA_CHECK(cub::DeviceReduce::Reduce(scratch, bytes, data.tile_totals, totals_, data.tiles.slot_count,
                                               AddTotals{}, TileTotals{}, stream_));
    return bytes;
  }

  void prepare(const StepData<Scalar>& data) {
    if (step_kernel_ != nullptr) return;
    active_slots_ = static_cast<int*>(allocate(data.tiles.slot_count * sizeof(int)));
    totals_ = static_cast<TileTotals*>(allocate(sizeof(TileTotals)));
    scratch_bytes_ = std::max(select_tiles(nullptr, 0, data), sum_tiles(nullptr, 0, data));
    scratch_ = allocate(scratch_bytes_);

    const bool solute = data.concentration != nullptr;
    const bool sparse = data.taps.first != nullptr;  // every open face has a tap
    step_kernel_ = solute   ? step_kernel<Scalar, true, true>
                   : sparse ? step_kernel<Scalar, false, true>
                            : step_kernel<Scalar, false, false>;
    const std::size_t shared_bytes = Slab<Scalar>::bytes(solute);
    SPATE_CUDA_CHECK(cudaFuncSetAttribute(step_kernel_, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                          static_cast<int>(shared_bytes)));
    int resident = 0;
    SPATE_CUDA_CHECK(
        cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, step_kernel_, block_threads, shared_bytes));
    step_shape_ = {std::clamp(resident * properties_.multiProcessorCount, 1, data.tiles.slot_count), block_threads,
                   shared_bytes};
  }

  cudaDeviceProp properties_{};
  cudaStream_t stream_ = nullptr;
  std::vector<void*> allocations_;
  void (*step_kernel_)(StepData<Scalar>, const int*) = nullptr;
  LaunchShape step_shape_{};
  int* active_slots_ = nullptr;
  TileTotals* totals_ = nullptr;
  void* scratch_ = nullptr;
  std::size_t scratch_bytes_ = 0;
};

/// Why the program's kernels cannot run on a GPU, or nothing if they can.
std::string obstacle_on(int ordinal) {
  cudaFuncAttributes attributes{};
  cudaError_t status = cudaSetDevice(ordinal);
  if (status == cudaSuccess) status = cudaFuncGetAttributes(&attributes, plan_kernel<float>);
  if (status == cudaSuccess) return "";
  static_cast<void>(cudaGetLastError());  // clears it
  return cudaGetErrorString(status);
}

}  // namespace

Inventory take_inventory() {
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

template <class Scalar>
std::unique_ptr<Device<Scalar>> make_device(int ordinal) {
  return std::make_unique<GpuDevice<Scalar>>(ordinal);
}

template std::unique_ptr<Device<float>> make_device(int);
template std::unique_ptr<Device<double>> make_device(int);

}  // namespace spate::gpu
