#include "solver/adaptive/refinement.hpp"

#include <bit>

namespace spate {

BlockFlags::BlockFlags(const Window& cells, int block_cells)
    : cells_(cells),
      shift_(std::countr_zero(static_cast<unsigned>(block_cells))),
      columns_((cells.width + block_cells - 1) >> shift_) {
  flags.resize(columns_ * ((cells.height + block_cells - 1) >> shift_));
}

Window BlockFlags::window(std::size_t block) const {
  const auto row = static_cast<std::int64_t>(static_cast<std::uint32_t>(block) / static_cast<std::uint32_t>(columns_));
  const std::int64_t column = static_cast<std::int64_t>(block) - row * columns_;
  return overlap({column << shift_, row << shift_, 1 << shift_, 1 << shift_}, cells_);
}

Refinement::Refinement(const Grid& grid, int coarse_levels, int block)
    : levels{{grid.whole(), 1, 1, BlockFlags({}, 1)}} {
  for (int level = 1; level <= coarse_levels; ++level) {
    const Window finer = levels.back().cells;
    const Window cells{0, 0, (finer.width + 1) / 2, (finer.height + 1) / 2};
    levels.push_back({cells, finer.width > 1 ? 2 : 1, finer.height > 1 ? 2 : 1, BlockFlags(cells, block)});
  }
}

Window Refinement::parents(int level, const Window& window) const {
  const Window inside = overlap(window, levels[level].cells);
  const std::int64_t column = inside.column / 2;
  const std::int64_t row = inside.row / 2;
  return {column, row, (inside.column + inside.width + 1) / 2 - column, (inside.row + inside.height + 1) / 2 - row};
}

Window Refinement::children(int level, const Window& window) const {
  return overlap({2 * window.column, 2 * window.row, 2 * window.width, 2 * window.height}, levels[level - 1].cells);
}

int Refinement::leaf_level(Cell cell) const {
  int level = coarsest();
  while (level > 0 && levels[level].split.at(ancestor(level, cell))) --level;
  return level;
}

void Refinement::grade() {
  for (int level = 1; level < coarsest(); ++level) {
    const BlockFlags& split = levels[level].split;
    for (std::size_t block = 0; block < split.size(); ++block) {
      if (split.flags[block] != 0) levels[level + 1].split.mark(parents(level, grown(split.window(block), 1)));
    }
  }
}

}  // namespace spate
