// The emulated device, its memory and its streams.
#include <cuda_runtime.h>
#include <sanitizer/asan_interface.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <map>
#include <utility>

#include "emulator.hpp"

struct EmulatedGraph {
  std::deque<std::function<void()>> work;
};

struct EmulatedStream {
  EmulatedGraph* capture = nullptr;
  std::deque<std::function<void()>> work;
  std::size_t done = 0, kernels_end = 0;  ///< places in all its work so far
  bool failed = false;
};

struct EmulatedEvent {
  cudaStream_t stream = nullptr;
  std::size_t place = 0;  ///< in the stream's work
  bool was_asked = false;
};

// GDAL keeps its drivers to the end.
extern "C" const char* __lsan_default_suppressions() { return "leak:libgdal\nleak:libproj\n"; }  // NOLINT

namespace emulator {
namespace {

std::map<const std::byte*, std::size_t>& allocations() {
  static std::map<const std::byte*, std::size_t> sizes;
  return sizes;
}

std::map<const void*, std::size_t>& shared_allowances() {
  static std::map<const void*, std::size_t> bytes;
  return bytes;
}

bool is_on_device(const void* pointer, std::size_t bytes) {
  const auto* start = static_cast<const std::byte*>(pointer);
  auto found = allocations().upper_bound(start);
  return found != allocations().begin() && (--found, start + bytes <= found->first + found->second);
}

std::size_t free_bytes() {
  std::size_t used = 0;
  for (const auto& [start, bytes] : allocations()) used += bytes;
  return controls().memory_bytes - std::min(used, controls().memory_bytes);
}

std::set<cudaStream_t>& streams() {
  static std::set<cudaStream_t> all;
  return all;
}

/// Does a stream's work up to the given place, and leaves the rest waiting.
void run_up_to(cudaStream_t stream, std::size_t place) {
  for (; stream->done < place; ++stream->done, stream->work.pop_front()) {
    if (!stream->failed) stream->work.front()();
  }
}

cudaError_t let_run(cudaStream_t stream, std::size_t place) {
  if (stream->capture != nullptr) return cudaErrorInvalidValue;
  for (const auto& [start, bytes] : allocations()) ASAN_UNPOISON_MEMORY_REGION(start, bytes);
  run_up_to(stream, place);
  if (!controls().mpi_reads_device) {
    for (const auto& [start, bytes] : allocations()) ASAN_POISON_MEMORY_REGION(start, bytes);
  }
  return stream->failed ? cudaErrorLaunchFailure : cudaSuccess;
}

cudaError_t work_off(cudaStream_t stream, std::size_t place) {
  ++controls().host_waits;
  return let_run(stream, place);
}

}  // namespace

std::span<const std::byte> allocation_at(const void* address) {
  if (!is_on_device(address, 1)) return {};
  const auto [start, bytes] = *std::prev(allocations().upper_bound(static_cast<const std::byte*>(address)));
  return {start, bytes};
}

cudaError_t enqueue(cudaStream_t stream, std::function<void()> work) {
  if (stream == nullptr) return cudaErrorInvalidValue;
  (stream->capture != nullptr ? stream->capture->work : stream->work).push_back(std::move(work));
  return cudaSuccess;
}

cudaError_t launch_library(cudaStream_t stream, const std::function<void()>& work) {
  return enqueue(stream, [work] {
    ++controls().kernels_run;
    work();
  });
}

cudaError_t allow_shared_bytes(const void* kernel, int bytes) {
  if (bytes < 0 || static_cast<std::size_t>(bytes) > most_shared_bytes) return cudaErrorInvalidValue;
  shared_allowances()[kernel] = bytes;
  return cudaSuccess;
}

cudaError_t launch(const cudaLaunchConfig_t& config, const void* kernel, std::function<void()> thread) {
  const std::size_t allowed = shared_allowances().try_emplace(kernel, 48 * 1024).first->second;
  if (config.gridDim.x == 0 || config.blockDim.x == 0 || config.blockDim.x > 1024 || config.dynamicSmemBytes > allowed)
    return cudaErrorInvalidValue;
  if (config.stream != nullptr && config.stream->capture == nullptr)
    config.stream->kernels_end = config.stream->done + config.stream->work.size() + 1;
  return enqueue(config.stream, [config, thread = std::move(thread)] {
    config.stream->failed = !run_grid(config.gridDim.x, config.blockDim.x, config.dynamicSmemBytes, thread);
  });
}

}  // namespace emulator

// NOLINTBEGIN(readability-identifier-naming): the names are CUDA's.
const char* cudaGetErrorString(cudaError_t status) {
  return status == cudaErrorLaunchFailure ? "threads did not all meet at a barrier" : "the emulator refused a call";
}

cudaError_t cudaGetLastError() { return cudaSuccess; }

cudaError_t cudaGetDeviceCount(int* count) {
  *count = emulator::controls().gpus;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int ordinal) {
  if (ordinal < 0 || ordinal >= emulator::controls().gpus) return cudaErrorInvalidValue;
  if (emulator::controls().gpus_taken.contains(ordinal)) return cudaErrorDevicesUnavailable;
  emulator::controls().gpus_touched.insert(ordinal);
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int ordinal) {
  *properties = {"emulated on the host", emulator::controls().memory_bytes, 7, 5, 3};
  return ordinal >= 0 && ordinal < emulator::controls().gpus ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaDeviceReset() { return cudaSuccess; }

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  *stream = *emulator::streams().insert(new EmulatedStream).first;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return emulator::work_off(stream, stream->done + stream->work.size());
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  *event = new EmulatedEvent;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  *event = {stream, stream->done + stream->work.size()};
  return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) { return emulator::work_off(event->stream, event->place); }

/// Work that is still waiting is done by the second look.
cudaError_t cudaEventQuery(cudaEvent_t event) {
  if (event->stream->done >= event->place) return cudaSuccess;
  if (!std::exchange(event->was_asked, true)) return cudaErrorNotReady;
  const cudaError_t status = emulator::let_run(event->stream, event->place);
  if (event->stream->work.empty() &&
      std::ranges::none_of(emulator::streams(), [](cudaStream_t other) { return other->kernels_end > other->done; }))
    ++emulator::controls().host_waits;
  return status;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  return emulator::enqueue(stream, [recorded = *event] { emulator::run_up_to(recorded.stream, recorded.place); });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode /*mode*/) {
  if (stream->capture != nullptr) return cudaErrorInvalidValue;
  stream->capture = new EmulatedGraph;
  return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
  *graph = std::exchange(stream->capture, nullptr);
  return *graph != nullptr ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* runnable, cudaGraph_t graph, unsigned long long /*flags*/) {
  *runnable = new EmulatedGraph(*graph);
  return cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t graph, cudaStream_t stream) {
  ++emulator::controls().graphs_launched;
  stream->work.insert(stream->work.end(), graph->work.begin(), graph->work.end());
  return cudaSuccess;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  delete graph;
  return cudaSuccess;
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t graph) { return cudaGraphDestroy(graph); }

cudaError_t cudaMallocHost(void** allocation, std::size_t bytes) {
  *allocation = std::memset(std::malloc(bytes), 0xFF, bytes);
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* allocation) {
  std::free(allocation);
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  emulator::streams().erase(stream);
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** allocation, std::size_t bytes) {
  if (bytes > emulator::free_bytes()) return cudaErrorMemoryAllocation;
  if (posix_memalign(allocation, 256, bytes) != 0) return cudaErrorMemoryAllocation;  // as CUDA aligns
  std::memset(*allocation, 0xFF, bytes);
  emulator::allocations()[static_cast<std::byte*>(*allocation)] = bytes;
  return cudaSuccess;
}

cudaError_t cudaFree(void* allocation) {
  if (emulator::allocations().erase(static_cast<std::byte*>(allocation)) == 0) return cudaErrorInvalidValue;
  std::free(allocation);
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *free = emulator::free_bytes();
  *total = emulator::controls().memory_bytes;
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  if (!emulator::is_on_device(to, bytes)) return cudaErrorInvalidValue;
  return emulator::enqueue(stream, [=] { std::memset(to, value, bytes); });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction,
                            cudaStream_t stream) {
  if (emulator::is_on_device(to, bytes) != (direction != cudaMemcpyDeviceToHost) ||
      emulator::is_on_device(from, bytes) != (direction != cudaMemcpyHostToDevice))
    return cudaErrorInvalidValue;
  return emulator::enqueue(stream, [=] { std::memcpy(to, from, bytes); });
}
// NOLINTEND(readability-identifier-naming)
