#include "mesh/voids.hpp"

#include "io/gis/raster.hpp"
#include "mesh/places.hpp"

namespace spate {

void for_outer_faces(BlockCache& bed, const Window& window, const std::function<void(Face)>& function) {
  for (const Window& block : bed.grid().blocks_over(window)) {
    const std::vector<double> heights = bed.read(block);
    for (Cell cell{block.column, block.row}; cell.row < block.row + block.height; ++cell.row) {
      for (cell.column = block.column; cell.column < block.column + block.width; ++cell.column) {
        if (is_nodata(heights[block.index(cell)])) continue;
        for (const Side side : all_sides) {
          const Cell other = beyond({cell, side});
          if (is_nodata(block.contains(other) ? heights[block.index(other)] : bed.at(other))) function({cell, side});
        }
      }
    }
  }
}

std::vector<Cell> VoidFinder::explore(Cell start) {
  if (!bed_->grid().whole().contains(start) || !seen_.insert(start)) return {};
  // Depth first, which soon leaves the nodata round the terrain by the grid's edge.
  std::vector<Cell> cells{start};
  std::vector<Cell> waiting{start};
  while (!waiting.empty()) {
    const Cell from = waiting.back();
    waiting.pop_back();
    for (const Cell step : {Cell{1, 1}, {-1, 1}, {1, -1}, {-1, -1}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}}) {
      const Cell cell{from.column + step.column, from.row + step.row};
      if (!bed_->grid().whole().contains(cell) || outside_.contains(cell)) {
        for (const Cell& member : cells) outside_.insert(member);
        return {};
      }
      if (!is_nodata(bed_->at(cell)) || !seen_.insert(cell)) continue;
      cells.push_back(cell);
      waiting.push_back(cell);
    }
  }
  if (cells.size() <= most_small_cells) {
    for (const Cell& cell : cells) small_.insert(cell);
  }
  return cells;
}

void VoidFill::interpolate(BlockCache& bed, const Window& window, const Origin& dem, Warnings& warnings) {
  VoidFinder finder(bed);
  std::pair<std::size_t, Cell> largest{};
  for_outer_faces(bed, window, [&](Face face) {
    const std::vector<Cell> cells = finder.explore(beyond(face));
    if (cells.empty()) return;
    largest = std::max(largest, {cells.size(), cells[0]});
    Window box{cells[0].column, cells[0].row, 1, 1};
    for (const Cell& cell : cells) box = hull(box, {cell.column, cell.row, 1, 1});
    box = grown(box, 1);
    std::vector<double> heights(box.size());
    for (const Window& block : bed.grid().blocks_over(box)) {
      const Window part = overlap(block, box);
      for (std::size_t index = 0; index < part.size(); ++index)
        heights[box.index(part.cell(index))] = bed.at(part.cell(index));
    }
    heights = geo::interpolate_nodata(std::move(heights), box);
    for (const Cell& cell : cells) by_block_[CellSet::block_of(cell)].emplace_back(cell, heights[box.index(cell)]);
  });
  if (largest.first > VoidFinder::most_small_cells) {
    warnings.add(dem,
                 "a void of {} cells at {} is filled from its shores. If it is a lake, its bed and the water below its "
                 "surface are missing.",
                 largest.first, in_words(bed.grid().centre(largest.second)));
  }
}

void VoidFill::apply(const Window& window, std::vector<double>& heights) const {
  const Cell first = CellSet::block_of({window.column, window.row});
  const Cell last = CellSet::block_of({window.column + window.width - 1, window.row + window.height - 1});
  for (auto block = by_block_.lower_bound(first); block != by_block_.upper_bound(last); ++block) {
    if (block->first.row < first.row || block->first.row > last.row) continue;
    for (const auto& [cell, height] : block->second) {
      if (window.contains(cell)) heights[window.index(cell)] = height;
    }
  }
}

}  // namespace spate
