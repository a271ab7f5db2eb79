// Stands in for as much of Thrust as kernels/cuda uses. Its work waits in the stream, like a kernel.
#pragma once

#include <cuda_runtime.h>

#include <stdexcept>

// NOLINTBEGIN(readability-identifier-naming): the names are Thrust's.
namespace thrust {

template <class Value>
struct counting_iterator {
  explicit counting_iterator(Value start) : first(start) {}
  Value operator[](std::int64_t index) const { return static_cast<Value>(first + index); }
  Value first;
};

template <class Items, class Function>
struct transform_iterator {
  auto operator[](std::int64_t index) const { return function(items[offset + index]); }
  transform_iterator operator+(std::int64_t count) const { return {items, function, offset + count}; }
  std::int64_t operator-(const transform_iterator& other) const { return offset - other.offset; }
  Items items;
  Function function;
  std::int64_t offset;
};

template <class Items, class Function>
transform_iterator<Items, Function> make_transform_iterator(Items items, Function function) {
  return {items, function, 0};
}

namespace cuda {

struct Policy {
  [[nodiscard]] static Policy on(cudaStream_t chosen) { return {chosen}; }
  void for_each(std::int64_t count, const std::function<void(std::int64_t)>& visit) const {
    const cudaError_t status = emulator::launch_library(stream, [=] {
      for (std::int64_t index = 0; index < count; ++index) visit(index);
    });
    if (status != cudaSuccess) throw std::runtime_error("Thrust could not launch.");
  }
  cudaStream_t stream;
};
inline constexpr Policy par_nosync{};

}  // namespace cuda

template <class Map, class Value>
void gather(cuda::Policy policy, Map first, Map last, const Value* from, Value* to) {
  policy.for_each(last - first, [=](std::int64_t index) { to[index] = from[first[index]]; });
}

template <class Map, class Value>
void scatter(cuda::Policy policy, const Value* first, const Value* last, Map map, Value* to) {
  policy.for_each(last - first, [=](std::int64_t index) { to[map[index]] = first[index]; });
}

}  // namespace thrust
// NOLINTEND(readability-identifier-naming)
