#include "core/line_index.hpp"

#include <set>

namespace spate {

LineIndex::LineIndex(Grid grid, const std::vector<Polyline>& lines) : grid_(std::move(grid)) {
  grid_.crs = grid_.mirrored_crs = "";  // which would be copied for nothing
  for (const Polyline& line : lines) {
    double start = 0;
    for (std::size_t index = 1; index < line.size(); ++index) {
      if (line[index - 1] == line[index]) continue;
      for (const Cell& cell : touched_cells(grid_, {line[index - 1], line[index]}))
        by_cell_[cell].push_back(pieces_.size());
      pieces_.push_back({line[index - 1], line[index], start});
      start += length(line[index] - line[index - 1]);
    }
  }
}

std::vector<Cell> LineIndex::cells() const {
  std::vector<Cell> touched(by_cell_.size());
  std::ranges::transform(by_cell_, touched.begin(), [](const auto& entry) { return entry.first; });
  return touched;
}

std::vector<LineIndex::Crossing> LineIndex::crossings(Point from, Point to) const {
  std::set<std::size_t> near;
  const Window window = grid_.window_over(box_around({from, to}, 1e-3 * grid_.cell_size));
  for (std::size_t index = 0; index < window.size() && !by_cell_.empty(); ++index) {
    if (const auto found = by_cell_.find(window.cell(index)); found != by_cell_.end())
      near.insert(found->second.begin(), found->second.end());
  }
  std::vector<Crossing> found;
  for (const std::size_t index : near) {
    const Piece& piece = pieces_[index];
    const int way = way_across(from, to, piece.from, piece.to);
    if (way == 0) continue;
    const Point direction = (1 / length(piece.to - piece.from)) * (piece.to - piece.from);
    found.push_back({piece.start + dot(0.5 * (from + to) - piece.from, direction), direction, way > 0});
  }
  return found;
}

}  // namespace spate
