// The small kernels round the step: planning it, picking its tiles, packing its halo and sampling its result.
#pragma once

#include "cuda/block_team.cuh"
#include "step/halo.hpp"
#include "step/levels.hpp"
#include "step/sample.hpp"

namespace spate::gpu {

/// A graph's arguments are fixed, so the goal is in the device's memory.
template <class Scalar>
__global__ void __launch_bounds__(block_threads, 1) plan_kernel(const StepData<Scalar> data, const Goal* goal) {
  plan_step(BlockTeam{}, data, *goal);
}

template <class Value>
__global__ void set_kernel(Value* place, const Value value) {
  if (threadIdx.x == 0) *place = value;
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) feed_kernel(const StepData<Scalar> data) {
  const auto index = static_cast<int>(blockIdx.x * block_threads + threadIdx.x);
  if (data.clock->under_way && data.now->starts_step && index < data.sources.cell_count) feed_cell(data, index);
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) soak_kernel(const StepData<Scalar> data) {
  if (data.clock->under_way && data.now->starts_step)
    soak_tile(BlockTeam{}, data, wall_slot + 1 + static_cast<int>(blockIdx.x));
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads)
    mixing_kernel(const StepData<Scalar> data, const int* active_slots, const int* active_count) {
  const int count = mixes(data.now->pass) ? *active_count : 0;
  for (auto index = static_cast<int>(blockIdx.x); index < count; index += static_cast<int>(gridDim.x))
    mix_tile(BlockTeam{}, data, *data.now, active_slots[index]);
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) transfer_kernel(const LevelWork<Scalar> work) {
  const auto item = static_cast<int>(is_for_one(work.transfer) ? blockIdx.x * block_threads + threadIdx.x : blockIdx.x);
  if (item < work.count) transfer_item(BlockTeam{}, work, item);
}

/// Lists the tiles that need a step, in any order: one launch, where CUB's ordered selection takes two. Two counts take
/// turns, and each selection clears the next one's.
template <class Scalar>
__global__ void __launch_bounds__(block_threads)
    select_kernel(const StepData<Scalar> data, Role role, int* active_slots, int* count, int* next_count) {
  const auto slot = static_cast<int>(blockIdx.x * block_threads + threadIdx.x);
  if (slot == 0) *next_count = 0;
  if (slot >= data.tiles.slot_count || !data.clock->under_way || data.tiles.roles[slot] != role) return;
  if (needs_step(data, *data.now, slot)) {
    active_slots[atomicAdd(count, 1)] = slot;
    return;
  }
  skip_tile(data, *data.now, slot);
  const unsigned bits = data.skips_still_water ? same_bits<unsigned>(data.tile_speed_squared[slot]) : 0;
  if (bits > data.clock->next_speed_bits) atomicMax(&data.clock->next_speed_bits, bits);
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) pack_kernel(const StepData<Scalar> data, const Mailbox<Scalar> box) {
  pack_strip(BlockTeam{}, data, box, static_cast<int>(blockIdx.x));
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) unpack_kernel(const StepData<Scalar> data, const Mailbox<Scalar> box) {
  unpack_strip(BlockTeam{}, data, box, static_cast<int>(blockIdx.x));
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads) tile_totals_kernel(const StepData<Scalar> data, ExactSum* sums) {
  for (auto slot = static_cast<int>(blockIdx.x); slot < data.tiles.slot_count; slot += static_cast<int>(gridDim.x)) {
    refresh_tile_totals(BlockTeam{}, data, slot);
    if (BlockTeam::leads()) add_tile_totals(BlockTeam{}, data, sums, slot);
  }
}

template <class Scalar>
__global__ void __launch_bounds__(block_threads)
    sample_kernel(const StepData<Scalar> data, const SampleRequest request) {
  take_samples(BlockTeam{}, data, request);
}

}  // namespace spate::gpu
