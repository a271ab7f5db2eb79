#include "parallel/tile_census.hpp"

#include <cmath>
#include <limits>

namespace spate {

TileCensus::TileCensus(Grid grid, const Field& bed, Ranks& ranks)
    : grid_(std::move(grid)),
      columns_(static_cast<int>((grid_.columns + tile_size - 1) / tile_size)),
      rows_(static_cast<int>((grid_.rows + tile_size - 1) / tile_size)),
      cells_(numbers()) {
  double lowest = std::numeric_limits<double>::infinity();
  const std::vector<Window> blocks = grid_.blocks();
  for (std::size_t index = ranks.rank; index < blocks.size(); index += ranks.size) {
    const Window& block = blocks[index];
    const std::vector<double> heights = bed(block);
    for (Cell cell{block.column, block.row}; cell.row < block.row + block.height; ++cell.row) {
      for (cell.column = block.column; cell.column < block.column + block.width; ++cell.column) {
        const double height = heights[block.index(cell)];
        if (std::isnan(height)) continue;
        ++cells_[tile_at(cell)];
        lowest = std::min(lowest, height);
      }
    }
  }
  ranks.merge(cells_);
  lowest = -ranks.largest(-lowest);
  datum_ = std::isfinite(lowest) ? std::floor(lowest) : 0;
  for (const std::uint16_t cells : cells_) {
    domain_cells_ += cells;
    tile_count_ += cells > 0 ? 1 : 0;
  }
}

Window TileCensus::window(int tile) const {
  const TilePosition corner = position(tile);
  return overlap({std::int64_t{corner.column} * tile_size, std::int64_t{corner.row} * tile_size, tile_size, tile_size},
                 grid_.whole());
}

}  // namespace spate
