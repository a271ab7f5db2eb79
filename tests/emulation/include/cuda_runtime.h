// Stands in for CUDA's header of this name, in tests only: as much of the runtime and of the device language as
// kernels/cuda uses, on the host. See ../emulator.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <tuple>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the names are CUDA's.
#define __host__
#define __device__
#define __global__
#define __launch_bounds__(...)
// Blocks run one after another on one host thread, and at block scope this also means static.
#define __shared__ thread_local
#define CUDART_VERSION 0

struct dim3 {
  unsigned x;
  dim3(unsigned size = 1) : x(size) {}  // NOLINT(google-explicit-constructor)
};
extern dim3 threadIdx, blockIdx, gridDim;

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInsufficientDriver,
  cudaErrorDevicesUnavailable,
  cudaErrorNotReady,
  cudaErrorLaunchFailure
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost, cudaMemcpyDeviceToDevice };
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize };
inline constexpr unsigned cudaStreamNonBlocking = 1;
using cudaStream_t = struct EmulatedStream*;
inline constexpr unsigned cudaEventDisableTiming = 2;
using cudaEvent_t = struct EmulatedEvent*;
enum cudaStreamCaptureMode { cudaStreamCaptureModeThreadLocal };
using cudaGraph_t = struct EmulatedGraph*;
using cudaGraphExec_t = cudaGraph_t;

struct cudaDeviceProp {
  char name[256];
  std::size_t totalGlobalMem;
  int major, minor, multiProcessorCount;
};
struct cudaFuncAttributes {};
struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  std::size_t dynamicSmemBytes;
  cudaStream_t stream;
};

namespace emulator {

/// Work waits in its stream until the host synchronises, as it may on a GPU.
cudaError_t enqueue(cudaStream_t stream, std::function<void()> work);
cudaError_t launch(const cudaLaunchConfig_t& config, const void* kernel, std::function<void()> thread);
/// A kernel of CUB or Thrust, as a plain loop.
cudaError_t launch_library(cudaStream_t stream, const std::function<void()>& work);
cudaError_t allow_shared_bytes(const void* kernel, int bytes);
/// Another build of the kernels of one signature, which then runs in their place.
template <class Kernel>
inline Kernel* stand_in = nullptr;
std::uint64_t exchange_in_warp(unsigned mask, std::uint64_t value, int lane_xor);

}  // namespace emulator

const char* cudaGetErrorString(cudaError_t status);
cudaError_t cudaGetLastError();
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaSetDevice(int ordinal);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int ordinal);
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaMalloc(void** allocation, std::size_t bytes);
cudaError_t cudaFree(void* allocation);
cudaError_t cudaMallocHost(void** allocation, std::size_t bytes);
cudaError_t cudaFreeHost(void* allocation);
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventSynchronize(cudaEvent_t event);
cudaError_t cudaEventQuery(cudaEvent_t event);
cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags);
cudaError_t cudaDeviceReset();
cudaError_t cudaEventDestroy(cudaEvent_t event);
cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode);
cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph);
cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* runnable, cudaGraph_t graph, unsigned long long flags);
cudaError_t cudaGraphLaunch(cudaGraphExec_t graph, cudaStream_t stream);
cudaError_t cudaGraphDestroy(cudaGraph_t graph);
cudaError_t cudaGraphExecDestroy(cudaGraphExec_t graph);
cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total);
cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction,
                            cudaStream_t stream);

template <class Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, Kernel* /*kernel*/) {
  return cudaSuccess;
}

template <class Kernel>
cudaError_t cudaFuncSetAttribute(Kernel* kernel, cudaFuncAttribute /*attribute*/, int value) {
  return emulator::allow_shared_bytes(reinterpret_cast<const void*>(kernel), value);
}

template <class Kernel>
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, Kernel* /*kernel*/, int /*threads*/,
                                                          std::size_t /*shared_bytes*/) {
  *blocks = 1;
  return cudaSuccess;
}

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               Arguments&&... arguments) {
  auto* const other = emulator::stand_in<void(Parameters...)>;
  return emulator::launch(*config, reinterpret_cast<const void*>(kernel),
                          [code = other != nullptr ? other : kernel, copies = std::tuple<Parameters...>(arguments...)] {
                            std::apply(code, copies);
                          });
}

void __syncthreads(const char* file = __builtin_FILE(), int line = __builtin_LINE());

template <class Value>
Value __shfl_xor_sync(unsigned mask, Value value, int lane_xor) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  bits = emulator::exchange_in_warp(mask, bits, lane_xor);
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

namespace emulator {

template <class Combine>
unsigned combined_in_warp(unsigned mask, unsigned value, const Combine& combine) {
  for (int distance = 16; distance > 0; distance /= 2) value = combine(value, __shfl_xor_sync(mask, value, distance));
  return value;
}

}  // namespace emulator

inline unsigned __ballot_sync(unsigned mask, bool holds) {
  return emulator::combined_in_warp(mask, holds ? 1U << threadIdx.x % 32 : 0, std::bit_or());
}
inline unsigned __reduce_max_sync(unsigned mask, unsigned value) {
  return emulator::combined_in_warp(mask, value, [](unsigned a, unsigned b) { return a > b ? a : b; });
}
/// Each thread runs alone between two meetings, as it may on a GPU.
inline unsigned __activemask() { return 1U << threadIdx.x % 32; }
inline bool __all_sync(unsigned mask, bool holds) {
  return mask == __activemask() ? holds : __ballot_sync(mask, holds) == mask;
}
inline unsigned __umulhi(unsigned a, unsigned b) { return static_cast<unsigned>(std::uint64_t{a} * b >> 32U); }

// Threads give way only at barriers and shuffles, so plain operations are atomic.
inline void atomicMax(unsigned* target, unsigned value) { *target = *target > value ? *target : value; }
inline void atomicAdd(unsigned long long* target, unsigned long long value) { *target += value; }
inline int atomicAdd(int* target, int value) { return (*target += value) - value; }
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
