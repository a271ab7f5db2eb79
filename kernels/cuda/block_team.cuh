// One block as a Team.
#pragma once

#include <cuda_runtime.h>
#include <cstdint>

namespace spate::gpu {

inline constexpr int block_threads = 256;
inline constexpr int warp_threads = 32;
inline constexpr int block_warps = block_threads / warp_threads;

/// Combines one value from every thread of the block, always in the same order, and gives each the result.
template <class Value, class Combine>
__device__ Value reduce_block(Value value, const Combine& combine) {
  __shared__ Value by_warp[block_warps];
  for (int distance = warp_threads / 2; distance > 0; distance /= 2) {
    value = combine(value, __shfl_xor_sync(0xFFFFFFFFU, value, distance));
  }
  if (threadIdx.x % warp_threads == 0) by_warp[threadIdx.x / warp_threads] = value;
  __syncthreads();
  value = by_warp[0];
  for (int warp = 1; warp < block_warps; ++warp) value = combine(value, by_warp[warp]);
  __syncthreads();
  return value;
}

struct BlockTeam {
  [[nodiscard]] __device__ static bool is_first() { return threadIdx.x == 0; }
  __device__ static void sync() { __syncthreads(); }
  __device__ static void add(std::int64_t* sum, std::int64_t term) {
    atomicAdd(reinterpret_cast<unsigned long long*>(sum), static_cast<unsigned long long>(term));
  }

  template <class Function>
  __device__ static void for_each(int count, const Function& function) {
    for (int index = static_cast<int>(threadIdx.x); index < count; index += block_threads) function(index);
  }

  template <class Function>
  __device__ static void for_area(int width, int height, const Function& function) {
    for_each(width * height, [&](int index) { function(index % width, index / width); });
  }

  template <class Function>
  [[nodiscard]] __device__ static double sum(int count, const Function& function) {
    double part = 0;
    for_each(count, [&](int index) { part += function(index); });
    return total(part);
  }

  [[nodiscard]] __device__ static double total(double value) {
    return reduce_block(value, [](double a, double b) { return a + b; });
  }
};

}  // namespace spate::gpu
