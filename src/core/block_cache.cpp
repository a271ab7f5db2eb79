#include "core/block_cache.hpp"

#include <algorithm>
#include <cmath>

namespace spate {

const BlockCache::Entry& BlockCache::entry_with(Cell cell) {
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.block.contains(cell); });
  if (found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
  } else {
    const Window block = grid_.block_at(cell);
    entries_.push_front({block, field_(block)});
    if (entries_.size() > most_blocks) entries_.pop_back();
  }
  return entries_.front();
}

double BlockCache::at(Cell cell) {
  if (!grid_.whole().contains(cell)) return NAN;
  const Entry& entry = !entries_.empty() && entries_.front().block.contains(cell) ? entries_.front() : entry_with(cell);
  return entry.values[entry.block.index(cell)];
}

double BlockCache::at(Point point) { return at(grid_.cell_at(point).value_or(Cell{-1, -1})); }

std::vector<double> BlockCache::read(const Window& window) {
  const Cell corner{window.column, window.row};
  return window == grid_.block_at(corner) ? entry_with(corner).values : field_(window);
}

}  // namespace spate
