// The ground wherever a search leads, read block by block.
#pragma once

#include "mesh/drainage/patch.hpp"

namespace spate::drainage {

/// Every rank must ask for the same cells in the same order: a block comes from the rank that has read it.
class Surface {
 public:
  explicit Surface(const PatchReader& reader) : reader_(reader) {}

  [[nodiscard]] const Grid& grid() const { return reader_.grid(); }
  [[nodiscard]] std::size_t block_count() const { return patches_.size(); }

  float height(Cell cell) {
    const Patch& patch = patch_with(cell);
    return patch.heights[patch.window.index(cell)];
  }
  Marks marks(Cell cell) {
    const Patch& patch = patch_with(cell);
    return patch.marks[patch.window.index(cell)];
  }

  /// Those that water can pass to.
  template <class Function>
  void for_neighbours(Cell cell, const Function& function) {
    const Marks own = marks(cell);
    const auto offer = [&](Cell next) {
      if (grid().whole().contains(next) && !std::isnan(height(next))) function(next);
    };
    for (const Side side : all_sides) {
      if ((own & mark::wall(side)) == 0) offer(beyond({cell, side}));
    }
    if ((own & mark::drain) == 0) return;
    for (auto [link, end] = reader_.drains().equal_range(cell); link != end; ++link) offer(link->second);
  }

 private:
  const Patch& patch_with(Cell cell) {
    if (last_ != nullptr && last_->window.contains(cell)) return *last_;
    const auto [entry, is_new] = patches_.try_emplace(grid().block_index(cell));
    if (is_new) {
      reader_.fetch({grid().block_at(cell)});
      entry->second = reader_.read(grid().block_at(cell));
    }
    return *(last_ = &entry->second);
  }

  const PatchReader& reader_;
  std::map<std::size_t, Patch> patches_;
  const Patch* last_ = nullptr;
};

}  // namespace spate::drainage
