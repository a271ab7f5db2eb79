#include "parallel/tile_census.hpp"

#include <cmath>
#include <limits>

#include "parallel/shares.hpp"

namespace spate {

TileCensus::TileCensus(Grid grid, const Field& bed, Ranks& ranks)
    : grid_(std::move(grid)),
      columns_(static_cast<int>((grid_.columns + tile_size - 1) / tile_size)),
      rows_(static_cast<int>((grid_.rows + tile_size - 1) / tile_size)),
      cells_(numbers()) {
  double lowest = std::numeric_limits<double>::infinity();
  for (const Window& block : own_blocks(grid_, ranks)) {
    const std::vector<double> heights = bed(block);
    for (Cell first{block.column, block.row}; first.row < block.row + block.height; ++first.row) {
      for (first.column = block.column; first.column < block.column + block.width; first.column += tile_size) {
        int count = 0;
        double least = std::numeric_limits<double>::infinity();
        for (const double height :
             std::span(&heights[block.index(first)], std::min<std::int64_t>(tile_size, grid_.columns - first.column))) {
          count += std::isnan(height) ? 0 : 1;
          least = std::min(least, height);  // which passes over nodata
        }
        cells_[tile_at(first)] += count;
        lowest = std::min(lowest, least);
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
