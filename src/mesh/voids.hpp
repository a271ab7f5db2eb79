// Holes of nodata inside a DEM.
#pragma once

#include "core/block_cache.hpp"
#include "core/cell_set.hpp"
#include "core/messages.hpp"
#include "mesh/domain.hpp"
#include "parallel/ranks.hpp"

namespace spate {

/// A field that has nodata where the bed has. The ranks share the reading of the blocks over a window, so that it needs
/// no more there.
Field outline_within(const Grid& grid, const Field& bed, const Window& window, Ranks& ranks);

/// Calls `function` for each face, in the blocks over a window, between a cell with data and one without.
void for_outer_faces(BlockCache& bed, const Window& window, const std::function<void(Face)>& function);

/// Tells voids from the nodata round the terrain, which reaches the grid's edge.
class VoidFinder {
 public:
  /// A gap in a survey, rather than a lake.
  static constexpr std::size_t most_small_cells = 100;

  explicit VoidFinder(BlockCache& bed) : bed_(&bed) {}

  /// The cells of the void that holds a cell of nodata. None if it is no void, or has been explored before.
  std::vector<Cell> explore(Cell start);
  /// Once it has been explored.
  [[nodiscard]] bool is_small(Cell cell) const { return small_.contains(cell); }

 private:
  BlockCache* bed_;
  CellSet seen_, outside_, small_;
};

/// Heights for the voids that a window of the grid meets.
class VoidFill {
 public:
  void interpolate(BlockCache& bed, BlockCache& outline, const Window& window, const Origin& dem, Warnings& warnings);
  void apply(const Window& window, std::vector<double>& heights) const;

 private:
  std::map<Cell, std::vector<std::pair<Cell, double>>> by_block_;
};

}  // namespace spate
