// Finding the GPUs. Only the one that is tried gets a context, since that takes memory, and fails on another's card in
// exclusive mode.
#pragma once

#include "cuda/gpu.hpp"
#include "cuda/runtime.cuh"
#include "cuda/team_kernels.cuh"

namespace spate::gpu {

inline Inventory list_cards() {
  Inventory inventory{std::to_string(CUDART_VERSION / 1000) + "." + std::to_string(CUDART_VERSION % 1000 / 10) +
                          " for " SPATE_CUDA_ARCHITECTURES,
                      {},
                      ""};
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
    inventory.usable.push_back({ordinal, std::string(properties.name) + " (sm_" +
                                             std::to_string(10 * properties.major + properties.minor) + ", " +
                                             std::to_string(properties.totalGlobalMem >> 20U) + " MiB)"});
  }
  return inventory;
}

inline std::string obstacle_on(int ordinal) {
  cudaFuncAttributes attributes{};
  cudaError_t status = cudaSetDevice(ordinal);
  const bool has_context = status == cudaSuccess;
  if (has_context) status = cudaFuncGetAttributes(&attributes, set_kernel<int>);
  if (status == cudaSuccess) return "";
  if (has_context) static_cast<void>(cudaDeviceReset());  // the first error is the one to tell
  static_cast<void>(cudaGetLastError());                  // clears it
  return cudaGetErrorString(status);
}

}  // namespace spate::gpu
