#include "processes/dam/pool.hpp"

namespace spate {

Pool::Pool(BlockCache& bed, const Barriers& barriers, double level, Cell seed)
    : bed_(&bed), barriers_(&barriers), level_(level), waiting_{{CellSet::block_of(seed), {seed}}} {}

void Pool::grow() {
  if (complete()) return;
  const Grid& grid = bed_->grid();
  auto next = waiting_.extract(waiting_.begin());
  std::vector<Cell>& stack = next.mapped();
  while (!stack.empty()) {
    const Cell cell = stack.back();
    stack.pop_back();
    const double height = bed_->at(cell);
    if (!(height < level_) || !cells.insert(cell)) continue;
    volume += (level_ - height) * grid.cell_area();
    lowest_bed = std::min(lowest_bed, height);
    for (const Side side : all_sides) {
      const Cell neighbour = beyond({cell, side});
      if (!grid.whole().contains(neighbour)) {
        if (height < lowest_edge_bed) lowest_edge_cell = cell;
        lowest_edge_bed = std::min(lowest_edge_bed, height);
      } else if (!cells.contains(neighbour) && !barriers_->contains({cell, side})) {
        (CellSet::block_of(neighbour) == next.key() ? stack : waiting_[CellSet::block_of(neighbour)])
            .push_back(neighbour);
      }
    }
  }
}

}  // namespace spate
