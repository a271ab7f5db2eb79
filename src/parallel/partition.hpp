// Which rank owns each tile, and which others read it.
#pragma once

#include <map>
#include <memory>

#include "parallel/tile_census.hpp"

namespace spate {

class Partition {
 public:
  /// Equal numbers of tiles, along a Hilbert curve. Every rank reads the `watched` cells.
  Partition(const TileCensus& census, int rank_count, const std::vector<Cell>& watched = {});

  /// Equal work, from each tile's cost. Tiles far from any work stay where they are, as long as that leaves the ranks
  /// about equal numbers of tiles.
  [[nodiscard]] Partition rebalanced(const std::vector<std::uint8_t>& costs) const;

  [[nodiscard]] const TileCensus& census() const { return *census_; }
  [[nodiscard]] int owner(int tile) const { return owners_[tile]; }

  /// The other ranks that read a tile, each with the cells that it reads.
  [[nodiscard]] std::map<int, Window> readers(int tile) const;

 private:
  const TileCensus* census_;
  int rank_count_;
  std::shared_ptr<const std::vector<int>> curve_;
  std::map<int, Window> watched_;  ///< by tile: what the plan of a step reads, which every rank makes for itself
  std::vector<int> owners_;
};

}  // namespace spate
