// The limits of a GPU, for the benchmark to set the solver against.
#pragma once

#include <chrono>

#include "cuda/block_team.cuh"
#include "cuda/gpu.hpp"
#include "cuda/gpu_memory.cuh"

namespace spate::gpu {

struct alignas(16) Quad {
  float values[4];
};

template <class Value>
__global__ void copy_kernel(Value* to, const Value* from) {
  const std::size_t index = std::size_t{blockIdx.x} * block_threads + threadIdx.x;
  to[index] = from[index];
}

template <int chains>
__global__ void multiply_add_kernel(float* results, float factor, int rounds) {
  float sums[chains];
  for (int chain = 0; chain < chains; ++chain) sums[chain] = static_cast<float>(threadIdx.x + chain);
#ifdef __CUDACC__
#pragma unroll 16
#endif
  for (int round = 0; round < rounds; ++round) {
    for (float& value : sums) value = mul_add(value, factor, factor);
  }
  float total = 0;
  for (const float value : sums) total += value;
  results[std::size_t{blockIdx.x} * block_threads + threadIdx.x] = total;
}

/// The best of a few, by the host's clock. Each takes milliseconds, so the cost of a launch and a wait is small.
template <class Function>
double least_seconds(const Stream& stream, const Function& launches) {
  double least = 1e9;
  for (int trial = 0; trial < 5; ++trial) {
    stream.wait();
    const auto start = std::chrono::steady_clock::now();
    launches();
    stream.wait();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

inline Peaks measure_peaks(DeviceMemory& memory, const Stream& stream, std::size_t bytes) {
  const auto blocks = static_cast<int>(std::max<std::size_t>(bytes / sizeof(Quad) / block_threads, 1));
  const std::size_t threads = static_cast<std::size_t>(blocks) * block_threads;
  auto* from = static_cast<Quad*>(memory.allocate(threads * sizeof(Quad)));
  auto* to = static_cast<Quad*>(memory.allocate(threads * sizeof(Quad)));
  constexpr int copies = 16;
  constexpr int chains = 8;
  constexpr int rounds = 2048;
  const double copying = least_seconds(stream, [&] {
    for (int copy = 0; copy < copies; ++copy) launch(copy_kernel<Quad>, {blocks, block_threads}, stream, to, from);
  });
  const double computing = least_seconds(stream, [&] {
    launch(multiply_add_kernel<chains>, {blocks, block_threads}, stream, reinterpret_cast<float*>(to), 0.5F, rounds);
  });
  memory.release(from);
  memory.release(to);
  return {static_cast<double>(threads * 2 * sizeof(Quad) * copies) / copying,
          static_cast<double>(threads * chains * rounds) / computing};
}

}  // namespace spate::gpu
