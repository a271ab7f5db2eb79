// The tiles of the whole grid, whichever rank holds them.
#pragma once

#include <vector>

#include "core/grid.hpp"
#include "parallel/ranks.hpp"
#include "step/tiles.hpp"

namespace spate {

/// Tiles are numbered row by row. One that is all nodata does not exist.
class TileCensus {
 public:
  /// Reads the bed once; the ranks share that work.
  TileCensus(Grid grid, const Field& bed, Ranks& ranks = alone());

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int numbers() const { return columns_ * rows_; }
  [[nodiscard]] int tile_count() const { return tile_count_; }
  [[nodiscard]] std::int64_t domain_cells() const { return domain_cells_; }
  /// The whole metre at or below the lowest ground. Beds are stored as heights above it.
  [[nodiscard]] double datum() const { return datum_; }

  [[nodiscard]] std::uint16_t cells_in(int tile) const { return cells_[tile]; }
  [[nodiscard]] TilePosition position(int tile) const { return {tile % columns_, tile / columns_}; }
  [[nodiscard]] int number(TilePosition position) const { return position.row * columns_ + position.column; }
  [[nodiscard]] int tile_at(Cell cell) const {
    return number({static_cast<int>(cell.column / tile_size), static_cast<int>(cell.row / tile_size)});
  }
  /// Cut off at the grid's edges.
  [[nodiscard]] Window window(int tile) const;

  /// Calls `visit(tile)` for those that exist in a window, which may reach beyond the grid.
  template <class Visit>
  void for_tiles(const Window& window, const Visit& visit) const {
    const auto first = [](std::int64_t cell) { return static_cast<int>(std::max<std::int64_t>(cell, 0) / tile_size); };
    for (int row = first(window.row); row < rows_ && row <= first(window.row + window.height - 1); ++row) {
      for (int column = first(window.column); column < columns_ && column <= first(window.column + window.width - 1);
           ++column) {
        if (cells_[number({column, row})] > 0) visit(number({column, row}));
      }
    }
  }

  /// The tile itself, and those within `reach` cells of it.
  template <class Visit>
  void for_tiles_near(int tile, int reach, const Visit& visit) const {
    for_tiles(grown(window(tile), reach), visit);
  }

 private:
  Grid grid_;
  int columns_, rows_;
  std::vector<std::uint16_t> cells_;
  int tile_count_ = 0;
  std::int64_t domain_cells_ = 0;
  double datum_ = 0;
};

}  // namespace spate
