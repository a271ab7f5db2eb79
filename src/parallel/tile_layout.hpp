// The tiles that one rank holds, and where each lies in its memory.
#pragma once

#include "parallel/partition.hpp"

namespace spate {

/// A block's tiles have consecutive slots, so a block moves to or from a device in one copy. Any two ranks have the
/// tiles that they share in the same order.
class TileLayout {
 public:
  TileLayout(const Partition& partition, int rank);

  struct SlotRange {
    int first, count;
  };

  [[nodiscard]] const TileCensus& census() const { return *census_; }
  [[nodiscard]] const Grid& grid() const { return census_->grid(); }
  [[nodiscard]] double datum() const { return census_->datum(); }

  [[nodiscard]] TileGrid tiles() const {
    return {census_->columns(),
            census_->rows(),
            static_cast<int>((grid().rows - 1) % tile_size + 1),
            slot_count(),
            slots_.data(),
            positions_.data(),
            nullptr};
  }
  [[nodiscard]] int slot_count() const { return static_cast<int>(positions_.size()); }
  [[nodiscard]] const std::vector<int>& slots() const { return slots_; }
  [[nodiscard]] const std::vector<TilePosition>& positions() const { return positions_; }
  [[nodiscard]] const std::vector<Role>& roles() const { return roles_; }
  [[nodiscard]] int tile_in(int slot) const { return census_->number(positions_[slot]); }

  /// The wall's slot if the rank does not hold the cell.
  [[nodiscard]] int slot_of(Cell cell) const;
  [[nodiscard]] bool holds(Cell cell) const { return slot_of(cell) != wall_slot; }
  [[nodiscard]] bool owns(Cell cell) const { return roles_[slot_of(cell)] != Role::ghost; }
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

  const TileCensus* census_;
  std::vector<int> slots_;
  std::vector<TilePosition> positions_{{-1, -1}};
  std::vector<Role> roles_{Role::ghost};
  std::vector<int> first_slot_by_block_;
};

}  // namespace spate
