// CUB's calling convention: a call without scratch space only asks for its size.
#pragma once

#include <cuda_runtime.h>

namespace emulator {

inline cudaError_t with_scratch(void* scratch, std::size_t& bytes, cudaStream_t stream, std::function<void()> work) {
  constexpr std::size_t needed = 64;
  if (scratch == nullptr) {
    bytes = needed;
    return cudaSuccess;
  }
  return bytes < needed ? cudaErrorInvalidValue : enqueue(stream, std::move(work));
}

}  // namespace emulator
