// A piece of the ground that is held whole, and the ways of water over it.
#pragma once

#include "core/block_cache.hpp"
#include "core/cell_values.hpp"
#include "core/faces.hpp"
#include "core/series.hpp"

namespace spate {

/// Its cells are numbered. Those of nodata are left out.
class Relief {
 public:
  static constexpr int none = -1;

  /// Some of the bed's own cells.
  Relief(BlockCache& bed, const CellSet& members);
  /// A box, in about `most_across` cells each way or fewer. A larger cell has the lowest ground under it, and so keeps
  /// its river.
  Relief(BlockCache& bed, const Box& box, std::int64_t most_across);

  [[nodiscard]] int size() const { return static_cast<int>(cells.size()); }
  [[nodiscard]] Point centre(int index) const { return grid.centre(cells[index]); }
  [[nodiscard]] int index_of(Cell cell) const { return indices_.at(cell); }
  [[nodiscard]] int index_at(Point point) const;
  /// Whether it borders on a cell that is left out.
  [[nodiscard]] bool is_on_rim(int index) const;
  [[nodiscard]] std::vector<int> all(const std::function<bool(int)>& wanted) const;
  /// The one with the least finite score, or none.
  [[nodiscard]] int best(const std::function<double(int)>& score) const;

  /// Parts the cells on the two sides of a line, and returns those beside it: on its left, and on its right.
  std::array<std::vector<int>, 2> part_along(const Polyline& line);

  Grid grid;
  std::vector<Cell> cells;
  std::vector<double> heights;
  std::vector<std::array<int, side_count>> neighbours;

 private:
  void add(Cell cell, double height);
  void join();

  CellValues<int> indices_{none};
};

/// The cheapest ways from some seeds to all the cells that they reach.
struct Ways {
  std::vector<double> costs;  ///< infinite if there is none
  std::vector<int> parents;
  std::vector<int> order;  ///< by cost, so that each comes after its parent

  /// From a cell back to its seed.
  [[nodiscard]] std::vector<int> back_from(int index) const;
};

/// By Dijkstra's method. `step(cost, to)` is the cost on reaching a cell, from one with that cost; infinite to bar it.
Ways find_ways(const Relief& relief, const std::vector<int>& seeds, const std::function<double(double, int)>& step,
               const std::function<double(int)>& seed_cost = {});

/// The costs are the lowest levels at which water passes between each cell and a seed (Barnes et al. 2014).
Ways spill_levels(const Relief& relief, const std::vector<int>& seeds);
/// The same for the way out over the rim.
Ways drainage_of(const Relief& relief);

/// Ways that keep to low ground: each `scale` that a cell lies above `floor` weighs heavily against its length.
Ways low_ways(const Relief& relief, const std::vector<int>& seeds, double floor, double scale);

/// Through the means of its cells' centres, about `spacing` apart, and through its two ends.
Polyline smoothed_line(const Relief& relief, const std::vector<int>& way, double spacing);

}  // namespace spate
