// Cuts the tiles that need a step into patches. The cut does not change the results.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include <map>
#include <vector>

#include "cpu/patch.hpp"
#include "step/activity.hpp"

namespace spate::cpu {

/// Only another rank's tile can wake its neighbours. Those beside another level's are always active.
enum class Ghosts : std::uint8_t { of_other_ranks, of_other_levels };

class PatchFinder {
 public:
  /// Also counts the cells into the clock.
  template <class Scalar>
  void find(const GridView<Scalar>& data, int threads, Ghosts ghosts) {
    int& active = active_tiles_[data.tiles.slots];
    threads_ = threads;
    tiles_left_ = active;
    least_tiles_ = std::clamp(active / (12 * threads), 1, 2 * patch_tiles);
    inner.clear();
    border.clear();
    for (const TilePosition corner : squares_with_work(data, ghosts)) cut_square(data, corner);
    active = 0;
    for (std::vector<Patch>* patches : {&inner, &border}) {
      for (const Patch& patch : *patches) active += patch.tile_count;
    }
  }

  std::vector<Patch> inner, border;  ///< the second hold tiles that another rank reads

 private:
  /// The corners of the squares of patch_tiles by patch_tiles in which a tile may need a step. Most of a large grid is
  /// usually dry or on another level, and is passed over eight tiles at a time.
  template <class Scalar>
  const std::vector<TilePosition>& squares_with_work(const GridView<Scalar>& data, Ghosts ghosts) {
    const TileGrid& tiles = data.tiles;
    const int across = tiles.columns / patch_tiles + 1;
    listed_.assign(static_cast<std::size_t>(across) * (tiles.rows / patch_tiles + 1), 0);
    corners_.clear();
    const auto list = [&](int column, int row) {
      std::uint8_t& listed = listed_[row / patch_tiles * across + column / patch_tiles];
      if (listed == 0) corners_.push_back({column - column % patch_tiles, row - row % patch_tiles});
      listed = 1;
    };
    const std::uint8_t* flags = data.activity.wetness + data.now->read / tile_cells;
    const std::uint8_t* older_flags = data.activity.wetness + data.now->write / tile_cells;
    constexpr int word = sizeof(std::uint64_t);
    constexpr std::uint64_t all_ghosts = 0x0101010101010101U * static_cast<unsigned>(Role::ghost);
    const auto word_is_idle = [&](int slot) {
      return (word_at(flags + slot) | word_at(older_flags + slot) | word_at(data.activity.always_active + slot)) == 0 ||
             (ghosts == Ghosts::of_other_levels && word_at(tiles.roles + slot) == all_ghosts);
    };
    for (int slot = wall_slot + 1; slot < tiles.slot_count; ++slot) {
      while (slot + word < tiles.slot_count && word_is_idle(slot)) slot += word;
      if ((flags[slot] | older_flags[slot] | data.activity.always_active[slot]) == 0) continue;
      if (ghosts == Ghosts::of_other_levels && tiles.roles[slot] == Role::ghost) continue;
      const TilePosition tile = tiles.positions[slot];
      list(tile.column, tile.row);
      const auto wakes = [&](Side side, int place_in_square) {
        if (place_in_square != (is_high(side) ? patch_tiles - 1 : 0) || (flags[slot] & wetness::edge(side)) == 0)
          return;
        const TilePosition next{tile.column + column_step(side), tile.row + row_step(side)};
        if (tiles.slot(next.column, next.row) != wall_slot) list(next.column, next.row);
      };
      wakes(Side::west, tile.column % patch_tiles);
      wakes(Side::east, tile.column % patch_tiles);
      wakes(Side::north, tile.row % patch_tiles);
      wakes(Side::south, tile.row % patch_tiles);
    }
    return corners_;
  }

  static std::uint64_t word_at(const void* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  /// Tall patches repeat less halo, and short ones share out better. So they shrink as the work runs out.
  [[nodiscard]] bool is_large_enough(const Patch& patch) const {
    return threads_ > 1 && patch.tile_count >= std::max(tiles_left_ / (2 * threads_), least_tiles_);
  }

  /// A patch ends at a row with no work, or once it is large enough.
  template <class Scalar>
  void cut_square(const GridView<Scalar>& data, TilePosition corner) {
    const int bottom = std::min(corner.row + patch_tiles, data.tiles.rows);
    const int columns = std::min(patch_tiles, data.tiles.columns - corner.column);
    const bool counts = data.clock->primed && ends_step(data.now->pass);
    Patch patch{};
    bool on_border = false;
    for (int row = corner.row; row < bottom; ++row) {
      unsigned active = 0;
      for (int column = 0; column < columns; ++column) {
        const int slot = data.tiles.slot(corner.column + column, row);
        if (!needs_step(data.tiles, data.activity, *data.now, slot)) {
          if (data.tiles.roles[slot] != Role::ghost) skip_tile(data.activity, *data.now, slot);
          continue;
        }
        active |= 1U << column;
        on_border = on_border || data.tiles.roles[slot] == Role::border;
        if (counts) data.clock->cell_updates += data.activity.domain_cells[slot];
      }
      if (active != 0) {
        if (patch.tile_rows == 0) patch.origin = {corner.column, row};
        patch.active[patch.tile_rows++] = static_cast<std::uint16_t>(active);
        patch.tile_count += std::popcount(active);
      }
      if (patch.tile_rows > 0 && (active == 0 || is_large_enough(patch) || row == bottom - 1)) {
        (on_border ? border : inner).push_back(patch);
        tiles_left_ -= patch.tile_count;
        patch = {};
        on_border = false;
      }
    }
  }

  int threads_ = 1, least_tiles_ = 1;
  int tiles_left_ = 0;  ///< to be cut, as judged by the last step
  std::vector<std::uint8_t> listed_;
  std::vector<TilePosition> corners_;
  std::map<const void*, int> active_tiles_;  ///< in the last step, by level
};

}  // namespace spate::cpu
