// CUB's compaction, on Thrust's host system.
#pragma once

#include <thrust/copy.h>
#include <thrust/execution_policy.h>

#include "with_scratch.cuh"

namespace cub {

struct DeviceSelect {
  template <class Input, class Value, class Predicate>
  // NOLINTNEXTLINE(readability-identifier-naming): the name is CUB's.
  static cudaError_t If(void* scratch, std::size_t& bytes, Input input, Value* output, int* selected, int count,
                        Predicate predicate, cudaStream_t stream) {
    return emulator::with_scratch(scratch, bytes, stream, [=] {
      *selected = static_cast<int>(thrust::copy_if(thrust::host, input, input + count, output, predicate) - output);
    });
  }
};

}  // namespace cub
