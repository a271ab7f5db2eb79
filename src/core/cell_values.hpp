// Values in some cells, held in the blocks that have any.
#pragma once

#include "core/cell_set.hpp"

namespace spate {

template <class Value>
class CellValues {
 public:
  /// `none` is the value of every other cell.
  explicit CellValues(Value none) : none_(none) {}

  [[nodiscard]] Value at(Cell cell) const {
    const auto block = blocks_.find(CellSet::block_of(cell));
    return cell.column >= 0 && cell.row >= 0 && block != blocks_.end() ? block->second[CellSet::bit_of(cell)] : none_;
  }
  void set(Cell cell, Value value) {
    blocks_.try_emplace(CellSet::block_of(cell), block_size * block_size, none_).first->second[CellSet::bit_of(cell)] =
        value;
  }
  [[nodiscard]] bool empty() const { return blocks_.empty(); }
  [[nodiscard]] bool may_meet(const Window& window) const {
    const Cell first = CellSet::block_of({window.column, window.row});
    return blocks_.contains(first) ||
           first != CellSet::block_of({window.column + window.width - 1, window.row + window.height - 1});
  }

 private:
  Value none_;
  std::map<Cell, std::vector<Value>> blocks_;
};

/// A field with other values wherever those are not NaN.
inline Field overlaid(Field field, CellValues<double> others) {
  return [field = std::move(field),
          others = std::make_shared<const CellValues<double>>(std::move(others))](const Window& window) {
    std::vector<double> values = field(window);
    if (!others->may_meet(window)) return values;
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (const double other = others->at(window.cell(index)); !is_nodata(other)) values[index] = other;
    }
    return values;
  };
}

}  // namespace spate
