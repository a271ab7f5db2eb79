// The grid as square tiles. A tile's cells lie together in memory, row by row, at the tile's slot.
#pragma once

#include <cstdint>

#include "physics/number.hpp"

namespace spate {

inline constexpr int tile_size = 16;
inline constexpr int tile_cells = tile_size * tile_size;

/// How far one step reads: the flux correction needs a neighbour's fluxes, those need the next cell's prediction,
/// and that needs one cell more.
inline constexpr int halo_width = 3;

/// Every tile with no cell in the domain shares this slot, which holds only wall.
inline constexpr int wall_slot = 0;

/// What a tile is to the rank that holds it.
enum class Role : std::uint8_t {
  inner,   ///< its own, and read by no other rank
  border,  ///< its own, and read by another
  ghost,   ///< another rank's or another level's, or the wall
};

struct TilePosition {
  int column, row;
};

SPATE_HOST_DEVICE std::int64_t cell_index(int slot, int column, int row) {
  return std::int64_t{slot} * tile_cells + std::int64_t{row} * tile_size + column;
}

struct TileGrid {
  int columns, rows;
  int last_rows;  ///< of cells, in the southernmost tiles
  int slot_count;
  const int* slots;               ///< by position, with a border of one wall tile all round
  const TilePosition* positions;  ///< by slot
  Role* roles;                    ///< by slot

  [[nodiscard]] SPATE_HOST_DEVICE int slot(int column, int row) const {
    return slots[std::int64_t{row + 1} * (columns + 2) + column + 1];
  }

  /// Where one of a field's two copies starts.
  [[nodiscard]] SPATE_HOST_DEVICE std::int64_t copy_offset(int copy) const {
    return std::int64_t{copy} * slot_count * tile_cells;
  }

  /// The rows beyond the grid are wall, and need no work.
  [[nodiscard]] SPATE_HOST_DEVICE int cell_rows_in(int tile_row) const {
    return tile_row == rows - 1 ? last_rows : tile_size;
  }

  /// The index of a cell that lies up to one tile outside the given one.
  [[nodiscard]] SPATE_HOST_DEVICE std::int64_t index_near(TilePosition tile, int column, int row) const {
    const int x = column + tile_size;  // from the corner of the tile to the north-west
    const int y = row + tile_size;
    return cell_index(slot(tile.column + x / tile_size - 1, tile.row + y / tile_size - 1), x % tile_size,
                      y % tile_size);
  }
};

/// Some of the cells, by square blocks.
struct BlockMask {
  const std::uint8_t* flags;  ///< null for all
  int columns;                ///< of blocks
  int shift;                  ///< from cells to blocks

  [[nodiscard]] SPATE_HOST_DEVICE bool has(TilePosition tile, int column, int row) const {
    return flags == nullptr || flags[std::int64_t{(tile.row * tile_size + row) >> shift} * columns +
                                     ((tile.column * tile_size + column) >> shift)] != 0;
  }
};

enum class Side : std::uint8_t { west, east, north, south };
inline constexpr int side_count = 4;

SPATE_HOST_DEVICE int column_step(Side side) { return side == Side::west ? -1 : side == Side::east ? 1 : 0; }
SPATE_HOST_DEVICE int row_step(Side side) { return side == Side::north ? -1 : side == Side::south ? 1 : 0; }
SPATE_HOST_DEVICE bool is_high(Side side) { return side == Side::east || side == Side::south; }
SPATE_HOST_DEVICE Side opposite(Side side) { return static_cast<Side>(static_cast<int>(side) ^ 1); }

/// Sparse items, such as the cells on an open boundary, sorted by the slot that holds them.
template <class Item>
struct PerTile {
  const Item* items;
  const int* first;  ///< by slot, and one more; null if there are no items
};

}  // namespace spate
