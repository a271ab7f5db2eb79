// One block as a Team.
#pragma once

#include <cuda_runtime.h>
#include <cstdint>
#include <cub/block/block_reduce.cuh>

namespace spate::gpu {

inline constexpr int block_threads = 256;
inline constexpr int warp_threads = 32;
inline constexpr int block_warps = block_threads / warp_threads;
inline constexpr unsigned whole_warp = 0xFFFFFFFFU;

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
    using Reduce = cub::BlockReduce<double, block_threads>;
    __shared__ Reduce::TempStorage room;
    __shared__ double result;
    value = Reduce(room).Sum(value);
    // CUB gives it to the first thread alone. Its own barrier keeps a second call from overtaking those who read this.
    if (is_first()) result = value;
    __syncthreads();
    return result;
  }
};

}  // namespace spate::gpu
