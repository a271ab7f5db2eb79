// A set of cells: one bit each, in the blocks that hold any.
#pragma once

#include <bitset>
#include <map>
#include <memory>

#include "core/grid.hpp"

namespace spate {

class CellSet {
 public:
  [[nodiscard]] bool contains(Cell cell) const {
    const auto block = blocks_.find(block_of(cell));
    return cell.column >= 0 && cell.row >= 0 && block != blocks_.end() && block->second[bit_of(cell)];
  }

  [[nodiscard]] bool empty() const { return blocks_.empty(); }

  [[nodiscard]] bool meets(const Window& window) const {
    const Cell first = block_of({window.column, window.row});
    if (first == block_of({window.column + window.width - 1, window.row + window.height - 1}) &&
        !blocks_.contains(first))
      return false;
    for (std::size_t index = 0; index < window.size() && !blocks_.empty(); ++index) {
      if (contains(window.cell(index))) return true;
    }
    return false;
  }

  /// False if it was there already.
  bool insert(Cell cell) {
    auto bit = blocks_[block_of(cell)][bit_of(cell)];
    const bool is_new = !bit;
    bit = true;
    return is_new;
  }

  void merge(const CellSet& other) {
    for (const auto& [block, bits] : other.blocks_) blocks_[block] |= bits;
  }

  /// Calls `function` with the index of each member in a window that lies within one block.
  template <class Function>
  void for_members(const Window& window, const Function& function) const {
    const auto block = blocks_.find(block_of({window.column, window.row}));
    if (block == blocks_.end()) return;
    for (std::size_t index = 0; index < window.size(); ++index) {
      if (block->second[bit_of(window.cell(index))]) function(index);
    }
  }

  /// Block by block.
  template <class Function>
  void for_each(const Function& function) const {
    for (const auto& [block, bits] : blocks_) {
      const Window window{block.column * block_size, block.row * block_size, block_size, block_size};
      for (std::size_t index = 0; index < window.size(); ++index) {
        if (bits[index]) function(window.cell(index));
      }
    }
  }

  static Cell block_of(Cell cell) { return {cell.column / block_size, cell.row / block_size}; }
  static std::size_t bit_of(Cell cell) {
    return static_cast<std::size_t>(cell.row % block_size * block_size + cell.column % block_size);
  }

 private:
  std::map<Cell, std::bitset<block_size * block_size>> blocks_;
};

/// 1 in the set's cells and 0 elsewhere.
inline Field mask_of(CellSet cells) {
  return [cells = std::make_shared<const CellSet>(std::move(cells))](const Window& window) {
    std::vector<double> values(window.size());
    cells->for_members(window, [&](std::size_t index) { values[index] = 1; });
    return values;
  };
}

}  // namespace spate
