// A GPU's memory. All work on it is ordered in one stream, and copies that may go on beside it in another.
#pragma once

#include <thrust/gather.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/scatter.h>
#include <thrust/system/cuda/execution_policy.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <set>
#include <utility>

#include "cuda/streams.cuh"
#include "device/any_device.hpp"
#include "spate/error.hpp"

namespace spate::gpu {

/// Makes the GPU this thread's.
inline cudaDeviceProp select_gpu(int ordinal) {
  cudaDeviceProp properties{};
  SPATE_CUDA_CHECK(cudaSetDevice(ordinal));
  SPATE_CUDA_CHECK(cudaGetDeviceProperties(&properties, ordinal));
  return properties;
}

/// From a word's place among some packed slots to that in their array.
struct WordInArray {
  const int* slots;
  std::int64_t words_each;

  __host__ __device__ std::int64_t operator()(std::int64_t word) const {
    return slots[word / words_each] * words_each + word % words_each;
  }
};

template <class Scalar>
class GpuMemory : public AnyDevice<Scalar> {
 public:
  explicit GpuMemory(int ordinal) : properties(select_gpu(ordinal)) {}

  ~GpuMemory() override {
    cudaError_t status = std::max(cudaStreamSynchronize(stream), cudaStreamSynchronize(copies));
    for (void* allocation : allocations_) status = std::max(status, cudaFree(allocation));
    check_release(status);
  }

  void* allocate(std::size_t bytes) override {
    void* allocation = nullptr;
    const cudaError_t status = cudaMalloc(&allocation, bytes);
    if (status == cudaErrorMemoryAllocation) {
      static_cast<void>(cudaGetLastError());  // clears it
      throw InputError("The memory of " + description() +
                       " ran out while the grid was loaded. Close other programs that use it, raise terrain.cell_size "
                       "or use --backend cpu.");
    }
    check(status, "cudaMalloc");
    allocations_.insert(allocation);
    clear(allocation, bytes);
    return allocation;
  }

  void release(void* allocation) override {
    if (cudaStreamSynchronize(stream) != cudaSuccess) return;  // the next call reports it
    allocations_.erase(allocation);
    check_release(cudaFree(allocation));
  }

  void copy_in(void* to, const void* from, std::size_t bytes) override {
    stream.copy(to, from, bytes, cudaMemcpyHostToDevice);
    stream.wait();
  }

  void copy_out(void* to, const void* from, std::size_t bytes) override {
    if (reads_held_) return copy_held(to, static_cast<const std::byte*>(from), bytes);
    stream.copy(to, from, bytes, cudaMemcpyDeviceToHost);
    stream.wait();
  }

  void clear(void* start, std::size_t bytes) override {
    if (bytes > 0) SPATE_CUDA_CHECK(cudaMemsetAsync(start, 0, bytes, stream));
  }

  void gather(void* packed, const void* array, const SlotList& list) override {
    by_words(list, [&]<class Word>(Word /*type*/, auto places, std::int64_t count) {
      thrust::gather(thrust::cuda::par_nosync.on(stream), places, places + count, static_cast<const Word*>(array),
                     static_cast<Word*>(packed));
    });
  }

  void scatter(void* array, const void* packed, const SlotList& list) override {
    by_words(list, [&]<class Word>(Word /*type*/, auto places, std::int64_t count) {
      const auto* first = static_cast<const Word*>(packed);
      thrust::scatter(thrust::cuda::par_nosync.on(stream), first, first + count, places, static_cast<Word*>(array));
    });
  }

  /// The steps wait only for a copy within the GPU, if it has room for one.
  bool hold(const std::vector<std::span<const std::byte>>& parts) override {
    constexpr std::size_t most_pinned = std::size_t{8} << 30U;
    std::size_t total = 0;
    for (const std::span<const std::byte> part : parts) total += part.size();
    if (total > most_pinned) return false;
    if (total > room_bytes_) make_room(total + total / 2);
    const bool is_staged = staging_ != nullptr;
    held_start_ = static_cast<std::byte*>(held_on_host_.of_size(room_bytes_));
    held_.clear();
    std::size_t offset = 0;
    for (const std::span<const std::byte> part : parts) {
      stream.copy((is_staged ? staging_ : held_start_) + offset, part.data(), part.size(),
                  is_staged ? cudaMemcpyDeviceToDevice : cudaMemcpyDeviceToHost);
      if (!part.empty()) held_[part.data()] = {offset, part.size()};
      offset += part.size();
    }
    held_ready_.record(stream);
    if (!is_staged) return true;
    held_ready_.hold_up(copies);
    copies.copy(held_start_, staging_, total, cudaMemcpyDeviceToHost);
    held_ready_.record(copies);
    return true;
  }

  void read_held(const std::function<void()>& read) override {
    held_ready_.wait();
    reads_held_ = true;
    try {
      read();
    } catch (...) {
      reads_held_ = false;
      throw;
    }
    reads_held_ = false;
  }

  std::size_t available_bytes() override {
    std::size_t free = 0;
    std::size_t total = 0;
    SPATE_CUDA_CHECK(cudaMemGetInfo(&free, &total));
    return free;
  }

  [[nodiscard]] std::string description() const override { return std::string("the GPU ") + properties.name; }

 protected:
  cudaDeviceProp properties;
  Stream stream, copies;

 private:
  template <class Function>
  static void by_words(const SlotList& list, const Function& function) {
    const auto in = [&](auto word) {
      const auto each = static_cast<std::int64_t>(list.bytes_each / sizeof word);
      function(
          word,
          thrust::make_transform_iterator(thrust::counting_iterator<std::int64_t>(0), WordInArray{list.slots, each}),
          each * static_cast<std::int64_t>(list.count));
    };
    if (list.count > 0) list.bytes_each % sizeof(std::uint32_t) == 0 ? in(std::uint32_t{}) : in(std::uint8_t{});
  }

  void make_room(std::size_t bytes) {
    if (staging_ != nullptr) release(std::exchange(staging_, nullptr));
    room_bytes_ = bytes;
    if (2 * bytes < available_bytes()) staging_ = static_cast<std::byte*>(allocate(bytes));
  }

  void copy_held(void* to, const std::byte* from, std::size_t bytes) const {
    auto part = held_.upper_bound(from);
    if (part == held_.begin() || (--part, from + bytes > part->first + part->second.bytes))
      throw std::logic_error("Memory that was not held was read while the steps went on.");
    std::memcpy(to, held_start_ + part->second.offset + (from - part->first), bytes);
  }

  struct Held {
    std::size_t offset, bytes;
  };

  std::set<void*> allocations_;
  std::map<const std::byte*, Held> held_;  ///< by their starts on the GPU
  PinnedBuffer held_on_host_;
  std::byte *held_start_ = nullptr, *staging_ = nullptr;
  std::size_t room_bytes_ = 0;
  Event held_ready_;
  bool reads_held_ = false;
};

}  // namespace spate::gpu
