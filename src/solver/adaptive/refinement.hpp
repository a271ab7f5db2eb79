// Which cells of an adaptive grid are split into children. Level 0 is the model's grid, and each further level has
// cells of twice the size. A cell exists if its parent is split; one that exists and is not split is a leaf.
#pragma once

#include <vector>

#include "core/grid.hpp"

namespace spate {

/// A flag for each square block of a grid's cells.
class BlockFlags {
 public:
  BlockFlags(const Window& cells, int block_cells);

  [[nodiscard]] std::size_t size() const { return flags.size(); }
  [[nodiscard]] int columns() const { return static_cast<int>(columns_); }
  [[nodiscard]] std::size_t block_at(Cell cell) const {
    return (cell.row >> shift_) * columns_ + (cell.column >> shift_);
  }
  [[nodiscard]] bool at(Cell cell) const { return flags[block_at(cell)] != 0; }
  [[nodiscard]] Window window(std::size_t block) const;

  /// Calls `visit(block)` for those that meet the window.
  template <class Visit>
  void for_blocks(const Window& window, const Visit& visit) const {
    const Window inside = overlap(window, cells_);
    if (inside.size() == 0) return;
    for (std::int64_t row = inside.row >> shift_; row <= (inside.row + inside.height - 1) >> shift_; ++row) {
      for (std::int64_t column = inside.column >> shift_; column <= (inside.column + inside.width - 1) >> shift_;
           ++column)
        visit(row * columns_ + column);
    }
  }

  void mark(const Window& window) {
    for_blocks(window, [&](std::size_t block) { flags[block] = 1; });
  }

  std::vector<std::uint8_t> flags;

 private:
  Window cells_;
  int shift_;
  std::int64_t columns_;
};

class Refinement {
 public:
  struct Level {
    Window cells;
    int across, down;  ///< children to a cell: 2, or 1 where the finer grid is one cell wide
    BlockFlags split;
  };

  /// Nothing is split yet.
  Refinement(const Grid& grid, int coarse_levels, int block);

  [[nodiscard]] int coarsest() const { return static_cast<int>(levels.size()) - 1; }

  /// The cells of the next coarser level that hold some of a window's.
  [[nodiscard]] Window parents(int level, const Window& window) const;
  [[nodiscard]] Window children(int level, const Window& window) const;
  /// The cell of a level that holds one of level 0.
  [[nodiscard]] static Cell ancestor(int level, Cell cell) { return {cell.column >> level, cell.row >> level}; }

  [[nodiscard]] bool exists(int level, Cell cell) const {
    return level == coarsest() || levels[level + 1].split.at(ancestor(1, cell));
  }
  [[nodiscard]] bool block_exists(int level, std::size_t block) const {
    const Window window = levels[level].split.window(block);
    return exists(level, {window.column, window.row});
  }
  [[nodiscard]] bool is_leaf(int level, std::size_t block) const {
    return levels[level].split.flags[block] == 0 && block_exists(level, block);
  }

  /// The level of the leaf that holds a cell of level 0.
  [[nodiscard]] int leaf_level(Cell cell) const;

  /// Splits what it takes for every split cell and its neighbours to exist. Two leaves that touch are then at most one
  /// level apart.
  void grade();

  std::vector<Level> levels;  ///< level 0 has no blocks
};

}  // namespace spate
