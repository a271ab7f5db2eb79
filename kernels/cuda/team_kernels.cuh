// The small kernels round the step: any job, mixing, and picking the step's tiles.
#pragma once

#include "cuda/block_team.cuh"
#include "device/sources.hpp"

namespace spate::gpu {

template <class Job>
__global__ void __launch_bounds__(block_threads, 1) job_kernel(const Job job, int count, bool by_teams) {
  const int members = by_teams ? 1 : block_threads;
  const int stride = members * static_cast<int>(gridDim.x);
  for (auto item = static_cast<int>(members * blockIdx.x + threadIdx.x % members); item < count; item += stride)
    job(BlockTeam{}, item);
}

template <class Value>
__global__ void set_kernel(Value* place, const Value value) {
  if (threadIdx.x == 0) *place = value;
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads)
    mixing_kernel(const ModelView<Scalar> data, const int* active_slots, const int* active_count) {
  const int count = mixes(data.now->pass) ? *active_count : 0;
  for (auto index = static_cast<int>(blockIdx.x); index < count; index += static_cast<int>(gridDim.x))
    mix_tile(BlockTeam{}, data, active_slots[index]);
}

/// Lists the tiles that need a step, in any order: one launch, where CUB's ordered selection takes two. Two counts take
/// turns, and each selection clears the next one's.
template <class Scalar>
__global__ void __launch_bounds__(block_threads)
    select_kernel(const GridView<Scalar> data, Role role, int* active_slots, int* count, int* next_count) {
  const auto slot = static_cast<int>(blockIdx.x * block_threads + threadIdx.x);
  if (slot == 0) *next_count = 0;
  if (slot >= data.tiles.slot_count || !data.clock->under_way || data.tiles.roles[slot] != role) return;
  if (needs_step(data.tiles, data.activity, *data.now, slot)) {
    active_slots[atomicAdd(count, 1)] = slot;
    return;
  }
  skip_tile(data.activity, *data.now, slot);
  const unsigned bits = data.constants.skips_still_water ? same_bits<unsigned>(data.activity.speed_squared[slot]) : 0;
  if (bits > data.clock->next_speed_bits) atomicMax(&data.clock->next_speed_bits, bits);
}

}  // namespace spate::gpu
