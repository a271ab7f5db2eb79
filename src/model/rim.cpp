#include "model/rim.hpp"

#include <cmath>

#include "model/cell_set.hpp"
#include "model/places.hpp"

namespace spate {
namespace {

/// Sorts nodata into small voids and the rest.
class Voids {
 public:
  explicit Voids(BlockCache& bed) : bed_(&bed) {}

  bool is_small(Cell start) {
    if (!small_.contains(start) && !large_.contains(start)) explore(start);
    return small_.contains(start);
  }

  std::int64_t count = 0;
  Cell first{};

 private:
  void explore(Cell start) {
    constexpr std::size_t most_cells = 100;
    std::vector<Cell> cells{start};
    bool large = false;
    for (std::size_t next = 0; next < cells.size() && !large; ++next) {
      for (const Cell step : {Cell{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}) {
        const Cell cell{cells[next].column + step.column, cells[next].row + step.row};
        large = large || !bed_->grid().whole().contains(cell) || large_.contains(cell) || cells.size() > most_cells;
        if (!large && std::isnan(bed_->at(cell)) && std::ranges::find(cells, cell) == cells.end())
          cells.push_back(cell);
      }
    }
    for (const Cell& cell : cells) (large ? large_ : small_).insert(cell);
    if (!large && count++ == 0) first = start;
  }

  BlockCache* bed_;
  CellSet small_, large_;
};

}  // namespace

std::vector<RimFace> find_rim(const Study& study, const Origin& dem, Warnings& warnings) {
  BlockCache& bed = *study.bed;
  const Grid& grid = bed.grid();
  Voids voids(bed);
  std::vector<RimFace> rim;
  const auto add = [&](Face face) {
    const bool on_grid = grid.whole().contains(beyond(face));
    if (on_grid && voids.is_small(beyond(face))) return;
    // On a DEM that was reprojected or rotated, its edges run through the grid.
    const std::optional<Side> edge = study.dem_edge_beyond(grid.centre(beyond(face)));
    rim.push_back({face, edge ? static_cast<Edge>(*edge) : on_grid ? Edge::nodata : static_cast<Edge>(face.side)});
  };
  for (const Window& block : grid.blocks()) {
    const std::vector<double> heights = bed.read(block);
    for (Cell cell{block.column, block.row}; cell.row < block.row + block.height; ++cell.row) {
      for (cell.column = block.column; cell.column < block.column + block.width; ++cell.column) {
        if (std::isnan(heights[block.index(cell)])) continue;
        for (const Side side : all_sides) {
          const Cell other = beyond({cell, side});
          if (std::isnan(block.contains(other) ? heights[block.index(other)] : bed.at(other))) add({cell, side});
        }
      }
    }
  }
  if (voids.count > 0) {
    warnings.add(dem,
                 "the DEM has {} small void{} of nodata inside it, the first at {}. Voids act as walls: fill them if "
                 "they are only gaps in the survey.",
                 voids.count, voids.count == 1 ? "" : "s", in_words(grid.centre(voids.first)));
  }
  return rim;
}

}  // namespace spate
