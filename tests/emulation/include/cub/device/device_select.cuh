// Stands in for the one call of CUB that kernels/cuda makes on a whole device.
#pragma once

#include <cuda_runtime.h>

namespace cub {

struct DeviceSelect {
  /// Like the real one, it is two launches. It asks about each item twice, as CUB does not promise to ask once.
  template <class Items, class Item, class Predicate>
  // NOLINTNEXTLINE(readability-identifier-naming)
  static cudaError_t If(void* room, std::size_t& bytes, Items items, Item* selected, int* count, int size,
                        Predicate is_wanted, cudaStream_t stream) {
    const std::size_t needed = 256 + static_cast<std::size_t>(size) / 16;
    if (room == nullptr) bytes = needed;
    if (room == nullptr || bytes < needed) return room == nullptr ? cudaSuccess : cudaErrorInvalidValue;
    const cudaError_t status = emulator::launch_library(stream, [=] { std::memset(room, 0, needed); });
    return status != cudaSuccess ? status : emulator::launch_library(stream, [=] {
      *count = 0;
      for (int index = size - 1; index >= 0; --index) is_wanted(items[index]);
      for (int index = 0; index < size; ++index) {
        if (is_wanted(items[index])) selected[(*count)++] = items[index];
      }
    });
  }
};

}  // namespace cub
