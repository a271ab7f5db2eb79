// The small kernels round the step: any job, mixing, and picking the step's tiles.
#pragma once

#include "cuda/block_team.cuh"
#include "device/sources.hpp"

namespace spate::gpu {

template <class Job>
__global__ void __launch_bounds__(block_threads, 1) job_kernel(const Job job, int count, bool by_teams) {
  if constexpr (requires { job.is_idle(); }) {
    if (job.is_idle()) return;
  }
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

/// Picks the tiles that need a step. What it notes of the others may be noted twice without harm.
template <class Scalar>
struct TileNeedsStep {
  TileGrid tiles;
  Activity activity;
  Clock* clock;
  const StepNow<Scalar>* now;
  bool skips_still_water, leaves_out_items;
  Role role;

  __device__ bool operator()(int slot) const {
    if (!clock->under_way || tiles.roles[slot] != role) return false;
    if (needs_step(tiles, activity, *now, slot))
      return !leaves_out_items || mixes(now->pass) || activity.near_items[slot] == 0;
    skip_tile(activity, *now, slot);
    const unsigned bits = skips_still_water ? same_bits<unsigned>(activity.speed_squared[slot]) : 0;
    if (bits > clock->next_speed_bits) atomicMax(&clock->next_speed_bits, bits);
    return false;
  }
};

}  // namespace spate::gpu
