// A field that can be asked for single cells. It keeps the blocks that were used last.
#pragma once

#include <list>

#include "core/grid.hpp"

namespace spate {

class BlockCache {
 public:
  static constexpr std::size_t most_blocks = 48;  ///< 24 MB

  BlockCache(Grid grid, Field field) : grid_(std::move(grid)), field_(std::move(field)) {}

  [[nodiscard]] const Grid& grid() const { return grid_; }

  /// NaN off the grid.
  double at(Cell cell);
  double at(Point point);

  /// One of the grid's blocks comes from the cache, and any other window from the field.
  std::vector<double> read(const Window& window);

 private:
  struct Entry {
    Window block;
    std::vector<double> values;
  };

  const Entry& entry_with(Cell cell);

  Grid grid_;
  Field field_;
  std::list<Entry> entries_;  ///< the last used first
};

}  // namespace spate
