// CUB's reduction, on Thrust's host system.
#pragma once

#include <thrust/execution_policy.h>
#include <thrust/reduce.h>

#include "with_scratch.cuh"

namespace cub {

struct DeviceReduce {
  template <class Value, class Combine>
  // NOLINTNEXTLINE(readability-identifier-naming): the name is CUB's.
  static cudaError_t Reduce(void* scratch, std::size_t& bytes, const Value* input, Value* output, int count,
                            Combine combine, Value start, cudaStream_t stream) {
    return emulator::with_scratch(
        scratch, bytes, stream, [=] { *output = thrust::reduce(thrust::host, input, input + count, start, combine); });
  }
};

}  // namespace cub
