// Which tiles exist, and where each lies in memory.
#pragma once

#include <limits>
#include <vector>

#include "model/grid.hpp"
#include "step/tiles.hpp"

namespace spate {

/// A block's tiles have consecutive slots, so a block moves to or from a device in one copy.
class TileLayout {
 public:
  /// Reads the bed once. Tiles that are all nodata get no slot.
  TileLayout(Grid grid, const Field& bed);

  struct SlotRange {
    int first, count;
  };

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::int64_t domain_cells() const { return domain_cells_; }
  /// The whole metre at or below the lowest ground. Beds are stored as heights above it.
  [[nodiscard]] double datum() const;

  [[nodiscard]] TileGrid tiles() const { return {columns_, rows_, slot_count(), slots_.data(), positions_.data()}; }
  [[nodiscard]] int slot_count() const { return static_cast<int>(positions_.size()); }
  [[nodiscard]] const std::vector<int>& slots() const { return slots_; }
  [[nodiscard]] const std::vector<TilePosition>& positions() const { return positions_; }
  [[nodiscard]] const std::vector<std::uint16_t>& cells_by_slot() const { return cells_by_slot_; }

  [[nodiscard]] int slot_of(Cell cell) const;
  [[nodiscard]] std::int64_t index_of(Cell cell) const;
  [[nodiscard]] Cell cell_of(std::int64_t index) const;
  [[nodiscard]] SlotRange slots_of(const Window& block) const;

  /// A block's values in the order of its slots. Cells beyond the grid, and NaN, become `filler`.
  template <class Scalar>
  [[nodiscard]] std::vector<Scalar> pack(const Window& block, const std::vector<double>& values, double filler) const;

  /// The reverse. Cells of tiles that have no slot become NaN.
  template <class Scalar>
  [[nodiscard]] std::vector<double> unpack(const Window& block, const std::vector<Scalar>& packed) const;

 private:
  /// Calls `function(index in the packed block, index in the window, count)` for each row of each tile.
  template <class Function>
  void for_tile_rows(const Window& block, const Function& function) const;

  Grid grid_;
  int columns_, rows_;
  std::vector<int> slots_;
  std::vector<TilePosition> positions_{{-1, -1}};
  std::vector<std::uint16_t> cells_by_slot_{0};
  std::vector<int> first_slot_by_block_;
  std::int64_t domain_cells_ = 0;
  double lowest_bed_ = std::numeric_limits<double>::infinity();
};

}  // namespace spate
