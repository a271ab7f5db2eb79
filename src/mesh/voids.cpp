#include "mesh/voids.hpp"

#include "io/gis/raster.hpp"
#include "mesh/places.hpp"
#include "parallel/shares.hpp"

namespace spate {

Field outline_within(const Grid& grid, const Field& bed, const Window& window, Ranks& ranks) {
  // For each block, the places at which data and nodata take turns, and then its size.
  std::vector<std::uint32_t> turns;
  const Window band = band_of(window, ranks.rank, ranks.size);
  for (const Window& block : grid.blocks_over(band)) {
    const std::vector<double> heights = bed(block);
    bool in_nodata = false;
    for (std::uint32_t index = 0; index < heights.size(); ++index) {
      if (is_nodata(heights[index]) == in_nodata) continue;
      turns.push_back(std::uint32_t{index});
      in_nodata = !in_nodata;
    }
    turns.push_back(heights.size());
  }
  turns = joined(ranks, turns);
  std::map<std::size_t, std::size_t> starts;
  std::size_t next = 0;
  for (const Window& block : grid.blocks_over(window)) {
    starts[grid.block_index({block.column, block.row})] = next;
    while (turns[next] != block.size()) ++next;
    ++next;
  }
  return [grid, bed, turns = std::move(turns), starts = std::move(starts)](const Window& block) {
    const Cell corner{block.column, block.row};
    const auto start = starts.find(grid.block_index(corner));
    if (start == starts.end() || block != grid.block_at(corner)) return bed(block);
    std::vector<double> values;
    for (std::size_t turn = 0; values.size() < block.size(); ++turn)
      values.resize(turns[start->second + turn], turn % 2 == 0 ? 0 : NAN);
    return values;
  };
}

void for_outer_faces(BlockCache& bed, const Window& window, const std::function<void(Face)>& function) {
  for (const Window& block : bed.grid().blocks_over(window)) {
    const std::vector<double> heights = bed.read(block);
    const bool is_full = std::ranges::none_of(heights, [](double height) { return is_nodata(height); });
    for (Cell cell{block.column, block.row}; cell.row < block.row + block.height; ++cell.row) {
      const bool only_ends = is_full && cell.row > block.row && cell.row + 1 < block.row + block.height;
      const std::int64_t step = only_ends ? std::max<std::int64_t>(block.width - 1, 1) : 1;
      for (cell.column = block.column; cell.column < block.column + block.width; cell.column += step) {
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

void VoidFill::interpolate(BlockCache& bed, BlockCache& outline, const Window& window, const Origin& dem,
                           Warnings& warnings) {
  VoidFinder finder(outline);
  std::pair<std::size_t, Cell> largest{};
  for_outer_faces(outline, window, [&](Face face) {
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
