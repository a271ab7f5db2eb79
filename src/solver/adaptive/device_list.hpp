// A list in a device's memory that is replaced again and again.
#pragma once

#include "mesh/device_arrays.hpp"

namespace spate {

template <class Item>
class DeviceList {
 public:
  /// Room for that many, whose content is left to chance if there was room before, and otherwise zero.
  Item* reserve(DeviceArrays& arrays, std::size_t count) {
    if (count > capacity_) {
      if (items != nullptr) arrays.release(items);
      capacity_ = 2 * count;
      items = arrays.zeros<Item>(capacity_);
    }
    size = static_cast<int>(count);
    return items;
  }

  Item* assign(DeviceArrays& arrays, const std::vector<Item>& values) {
    arrays.write(reserve(arrays, values.size()), values);
    return items;
  }

  Item* items = nullptr;
  int size = 0;

 private:
  std::size_t capacity_ = 0;
};

}  // namespace spate
