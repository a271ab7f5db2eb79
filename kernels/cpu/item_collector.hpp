// Finds a process's cells in a patch.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "cpu/patch.hpp"

namespace spate::cpu {

class ItemCollector {
 public:
  /// The items of the active tiles and, with a `margin` of one, of the tiles around those. They last until the next
  /// call.
  template <class Item>
  PatchItems collect(const PerTile<Item>& items, const TileGrid& tiles, const Patch& patch, int margin) {
    if (items.first == nullptr) return {};
    sorted_.clear();
    const int columns = std::min(patch_tiles, tiles.columns - patch.origin.column);
    for (int row = -margin; row < patch.tile_rows + margin; ++row) {
      in_tile_row_.clear();
      unsigned active = 0;
      for (int other = std::max(row - margin, 0); other <= std::min(row + margin, patch.tile_rows - 1); ++other)
        active |= patch.active[other];
      const unsigned near = margin > 0 ? active | active << 1U | active << 2U : active << 1U;  // from column -1 on
      for (int column = -margin; column < columns + margin; ++column) {
        if ((near >> static_cast<unsigned>(column + 1) & 1U) == 0) continue;
        const int slot = tiles.slot(patch.origin.column + column, patch.origin.row + row);
        for (int index = items.first[slot]; index < items.first[slot + 1]; ++index) {
          const PatchItem item{items.items[index].row, column * tile_size + items.items[index].column, index};
          if (item.column >= -halo_width && item.column < columns * tile_size + halo_width)
            in_tile_row_.push_back(item);
        }
      }
      if (!in_tile_row_.empty()) append_by_row(row * tile_size);
    }
    return {sorted_.data(), sorted_.data() + sorted_.size()};
  }

 private:
  /// A counting sort: the interfaces of an adaptive grid have thousands of probes in every patch.
  void append_by_row(int first_row) {
    std::array<std::size_t, tile_size> places{};
    for (const PatchItem& item : in_tile_row_) ++places[item.row];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), sorted_.size());
    sorted_.resize(sorted_.size() + in_tile_row_.size());
    for (const PatchItem& item : in_tile_row_)
      sorted_[places[item.row]++] = {first_row + item.row, item.column, item.index};
  }

  std::vector<PatchItem> in_tile_row_, sorted_;
};

}  // namespace spate::cpu
