// Typed access to a device's memory, and to the fields in it by block.
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <span>
#include <vector>

#include "core/series.hpp"
#include "device/device.hpp"
#include "parallel/tile_layout.hpp"

namespace spate {

/// What it allocates is freed with it.
class DeviceArrays {
 public:
  DeviceArrays(DeviceMemory& memory, const TileLayout& layout) : memory_(&memory), layout_(&layout) {}
  DeviceArrays(const DeviceArrays&) = delete;
  DeviceArrays& operator=(const DeviceArrays&) = delete;
  ~DeviceArrays() {
    for (void* allocation : allocations_) memory_->release(allocation);
  }

  [[nodiscard]] const TileLayout& layout() const { return *layout_; }

  template <class Value>
  [[nodiscard]] Value* zeros(std::size_t count) {
    return count == 0 ? nullptr
                      : static_cast<Value*>(allocations_.emplace_back(memory_->allocate(count * sizeof(Value))));
  }

  void release(void* allocation) {
    std::erase(allocations_, allocation);
    memory_->release(allocation);
  }

  template <class Value>
  void write(Value* to, const std::vector<Value>& values) const {
    if (!values.empty()) memory_->copy_in(to, values.data(), values.size() * sizeof(Value));
  }

  template <class Value>
  [[nodiscard]] Value* copy_of(const std::vector<Value>& values) {
    auto* copy = zeros<Value>(values.size());
    write(copy, values);
    return copy;
  }

  [[nodiscard]] SeriesView series(const Series& points) { return {copy_of(points), static_cast<int>(points.size())}; }

  /// From a map of items by their cells' indices.
  template <class ByCell>
  [[nodiscard]] auto per_tile(const ByCell& by_cell) {
    using Item = typename ByCell::mapped_type;
    if (by_cell.empty()) return PerTile<Item>{};
    std::vector<Item> items;
    std::vector<int> first(layout_->slot_count() + 1);
    for (const auto& [index, item] : by_cell) {
      items.push_back(item);
      ++first[index / tile_cells + 1];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    return PerTile<Item>{copy_of(items), copy_of(first)};
  }

  template <class Value>
  [[nodiscard]] std::vector<Value> read(const Value* from, std::size_t count) const {
    std::vector<Value> values(count);
    if (count > 0) memory_->copy_out(values.data(), from, count * sizeof(Value));
    return values;
  }

  template <class Value>
  [[nodiscard]] Value read_one(const Value* from) const {
    return read(from, 1).front();
  }

  /// The values of some slots, `width` each, one after another.
  template <class Value>
  [[nodiscard]] std::vector<Value> read_slots(const Value* array, std::span<const int> slots, std::size_t width) const {
    std::vector<Value> values(slots.size() * width);
    for_runs(
        slots, [](std::size_t /*place*/) { return true; },
        [&](std::size_t place, std::size_t count) {
          memory_->copy_out(&values[place * width], array + slots[place] * width, count * width * sizeof(Value));
        });
    return values;
  }

  /// The reverse, for an array that is still zero. Slots of zeros are left untouched, and so take no memory on the CPU.
  template <class Value>
  void fill_slots(Value* array, std::span<const int> slots, std::size_t width, const std::vector<Value>& values) const {
    const std::vector<Value> nothing(width);
    for_runs(
        slots,
        [&](std::size_t place) {
          return std::memcmp(&values[place * width], nothing.data(), width * sizeof(Value)) != 0;
        },
        [&](std::size_t place, std::size_t count) {
          memory_->copy_in(array + slots[place] * width, &values[place * width], count * width * sizeof(Value));
        });
  }

  [[nodiscard]] DeviceMemory& memory() const { return *memory_; }

  template <class Scalar>
  void fill_block(Scalar* field, const Window& block, const std::vector<double>& values, double filler = 0) const {
    std::vector<int> slots(layout_->slots_of(block).count);
    std::iota(slots.begin(), slots.end(), layout_->slots_of(block).first);
    fill_slots(field, slots, tile_cells, layout_->pack<Scalar>(block, values, filler));
  }

  template <class Scalar>
  [[nodiscard]] std::vector<double> read_block(const Scalar* field, const Window& block) const {
    const TileLayout::SlotRange range = layout_->slots_of(block);
    return layout_->unpack(block, read(field + cell_index(range.first, 0, 0), cell_index(range.count, 0, 0)));
  }

 private:
  /// Calls `copy(first place, count)` for each run of consecutive slots that are wanted.
  template <class Wanted, class Copy>
  static void for_runs(std::span<const int> slots, const Wanted& wanted, const Copy& copy) {
    for (std::size_t first = 0, end = 1; first < slots.size(); first = end++) {
      if (!wanted(first)) continue;
      while (end < slots.size() && slots[end] == slots[end - 1] + 1 && wanted(end)) ++end;
      copy(first, end - first);
    }
  }

  std::vector<void*> allocations_;
  DeviceMemory* memory_;
  const TileLayout* layout_;
};

}  // namespace spate
