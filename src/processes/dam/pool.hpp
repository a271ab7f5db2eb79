// Still water that spreads from a cell to all connected ground below its level.
#pragma once

#include <limits>
#include <set>

#include "core/block_cache.hpp"
#include "core/cell_set.hpp"
#include "core/faces.hpp"

namespace spate {

/// Faces that water may not cross, from both of their sides.
using Barriers = std::set<Face>;

/// It grows a block at a time, so a caller can give up on one that runs away.
class Pool {
 public:
  Pool(BlockCache& bed, const Barriers& barriers, double level, Cell seed);

  [[nodiscard]] bool complete() const { return waiting_.empty(); }
  void grow();

  CellSet cells;
  double volume = 0;  ///< m3
  double lowest_bed = std::numeric_limits<double>::infinity();
  /// The lowest of its cells on the grid's edge.
  double lowest_edge_bed = std::numeric_limits<double>::infinity();
  Cell lowest_edge_cell{};

 private:
  BlockCache* bed_;
  const Barriers* barriers_;
  double level_;
  std::map<Cell, std::vector<Cell>> waiting_;  ///< by block
};

}  // namespace spate
