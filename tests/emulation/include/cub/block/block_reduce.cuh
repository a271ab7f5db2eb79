// Stands in for the one call of CUB that kernels/cuda makes within a block.
#pragma once

#include <cuda_runtime.h>

#include <limits>

namespace cub {

template <class Value, int threads>
class BlockReduce {
 public:
  struct TempStorage {
    Value terms[threads];
  };

  explicit BlockReduce(TempStorage& room) : room_(room) {}

  /// Like the real one, it has one barrier, and only the first thread gets the sum.
  Value Sum(Value term) {  // NOLINT(readability-identifier-naming)
    room_.terms[threadIdx.x] = term;
    __syncthreads();
    if (threadIdx.x != 0) return std::numeric_limits<Value>::quiet_NaN();
    for (int distance = 1; distance < threads; distance *= 2) {
      for (int index = 0; index + distance < threads; index += 2 * distance)
        room_.terms[index] += room_.terms[index + distance];
    }
    return room_.terms[0];
  }

 private:
  TempStorage& room_;
};

}  // namespace cub
