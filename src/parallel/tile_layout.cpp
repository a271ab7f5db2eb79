#include "parallel/tile_layout.hpp"

#include <algorithm>
#include <cmath>

namespace spate {

TileLayout::TileLayout(const Partition& partition, int rank)
    : census_(&partition.census()),
      slots_(static_cast<std::size_t>(census_->columns() + 2) * (census_->rows() + 2), wall_slot) {
  for (const Window& block : grid().blocks()) {
    first_slot_by_block_.push_back(slot_count());
    census_->for_tiles(block, [&](int tile) {
      const std::map<int, Window> readers = partition.readers(tile);
      const bool own = partition.owner(tile) == rank;
      if (!own && !readers.contains(rank)) return;
      const TilePosition position = census_->position(tile);
      slots_[static_cast<std::size_t>(position.row + 1) * (census_->columns() + 2) + position.column + 1] =
          slot_count();
      positions_.push_back(position);
      roles_.push_back(!own ? Role::ghost : readers.empty() ? Role::inner : Role::border);
    });
  }
  first_slot_by_block_.push_back(slot_count());
}

int TileLayout::slot_of(Cell cell) const {
  if (!grid().whole().contains(cell)) return wall_slot;
  return tiles().slot(static_cast<int>(cell.column / tile_size), static_cast<int>(cell.row / tile_size));
}

std::int64_t TileLayout::index_of(Cell cell) const {
  return cell_index(slot_of(cell), static_cast<int>(cell.column % tile_size), static_cast<int>(cell.row % tile_size));
}

Cell TileLayout::cell_of(std::int64_t index) const {
  const TilePosition position = positions_[index / tile_cells];
  return {std::int64_t{position.column} * tile_size + index % tile_size,
          std::int64_t{position.row} * tile_size + index % tile_cells / tile_size};
}

TileLayout::SlotRange TileLayout::slots_of(const Window& block) const {
  const std::size_t index = grid().block_index({block.column, block.row});
  return {first_slot_by_block_[index], first_slot_by_block_[index + 1] - first_slot_by_block_[index]};
}

template <class Function>
void TileLayout::for_tile_rows(const Window& block, const Function& function) const {
  const SlotRange range = slots_of(block);
  for (int tile = 0; tile < range.count; ++tile) {
    const Cell corner = cell_of(cell_index(range.first + tile, 0, 0));
    const std::int64_t width = std::min<std::int64_t>(tile_size, grid().columns - corner.column);
    for (int row = 0; row < tile_size && corner.row + row < grid().rows; ++row) {
      function(cell_index(tile, 0, row), block.index({corner.column, corner.row + row}), width);
    }
  }
}

template <class Scalar>
std::vector<Scalar> TileLayout::pack(const Window& block, const std::vector<double>& values, double filler) const {
  std::vector<Scalar> packed(cell_index(slots_of(block).count, 0, 0), static_cast<Scalar>(filler));
  for_tile_rows(block, [&](std::int64_t to, std::size_t from, std::int64_t count) {
    std::transform(&values[from], &values[from] + count, &packed[to],
                   [&](double value) { return static_cast<Scalar>(std::isnan(value) ? filler : value); });
  });
  return packed;
}

template <class Scalar>
std::vector<double> TileLayout::unpack(const Window& block, const std::vector<Scalar>& packed) const {
  std::vector<double> values(block.size(), std::nan(""));
  for_tile_rows(block, [&](std::int64_t from, std::size_t to, std::int64_t count) {
    std::copy_n(&packed[from], count, &values[to]);
  });
  return values;
}

template std::vector<float> TileLayout::pack(const Window&, const std::vector<double>&, double) const;
template std::vector<double> TileLayout::pack(const Window&, const std::vector<double>&, double) const;
template std::vector<double> TileLayout::unpack(const Window&, const std::vector<float>&) const;
template std::vector<double> TileLayout::unpack(const Window&, const std::vector<double>&) const;

}  // namespace spate
