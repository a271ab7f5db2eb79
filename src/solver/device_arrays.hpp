// Typed access to a device's memory, and to the planes in it by block.
#pragma once

#include <algorithm>
#include <vector>

#include "scenario/settings.hpp"
#include "solver/tile_layout.hpp"
#include "step/device.hpp"

namespace spate {

class DeviceArrays {
 public:
  DeviceArrays(DeviceMemory& memory, const TileLayout& layout) : memory_(&memory), layout_(&layout) {}

  [[nodiscard]] const TileLayout& layout() const { return *layout_; }

  template <class Value>
  [[nodiscard]] Value* zeros(std::size_t count) const {
    return count == 0 ? nullptr : static_cast<Value*>(memory_->allocate(count * sizeof(Value)));
  }

  template <class Value>
  void write(Value* to, const std::vector<Value>& values) const {
    if (!values.empty()) memory_->copy_in(to, values.data(), values.size() * sizeof(Value));
  }

  template <class Value>
  [[nodiscard]] Value* copy_of(const std::vector<Value>& values) const {
    auto* copy = zeros<Value>(values.size());
    write(copy, values);
    return copy;
  }

  [[nodiscard]] SeriesView series(const Series& points) const {
    return {copy_of(points), static_cast<int>(points.size())};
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

  /// For a plane that is still zero. A block of zeros is left untouched, and so takes no memory on the CPU.
  template <class Scalar>
  void fill_block(Scalar* plane, const Window& block, const std::vector<double>& values, double filler = 0) const {
    const std::vector<Scalar> packed = layout_->pack<Scalar>(block, values, filler);
    if (std::ranges::any_of(packed, [](Scalar value) { return value != 0; })) {
      write(plane + cell_index(layout_->slots_of(block).first, 0, 0), packed);
    }
  }

  template <class Scalar>
  [[nodiscard]] std::vector<double> read_block(const Scalar* plane, const Window& block) const {
    const TileLayout::SlotRange range = layout_->slots_of(block);
    return layout_->unpack(block, read(plane + cell_index(range.first, 0, 0), cell_index(range.count, 0, 0)));
  }

 private:
  DeviceMemory* memory_;
  const TileLayout* layout_;
};

}  // namespace spate
