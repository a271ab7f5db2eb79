#include "mesh/drainage/embankments.hpp"

#include <deque>

#include "core/cell_values.hpp"
#include "core/lines.hpp"

namespace spate::drainage {
namespace {

/// Sets the pit's level in its cells, and returns those in the lower half of its depth.
std::vector<Cell> deep_cells(Surface& surface, const Pit& pit, CellValues<float>& levels) {
  std::vector<Cell> deep;
  std::deque<Cell> waiting;
  const auto enter = [&](Cell cell) {
    if (surface.height(cell) >= pit.level || !std::isnan(levels.at(cell))) return;
    levels.set(cell, pit.level);
    waiting.push_back(cell);
  };
  for (enter(pit.bottom); !waiting.empty(); waiting.pop_front()) {
    if (surface.height(waiting.front()) <= pit.floor + pit.depth() / 2) deep.push_back(waiting.front());
    surface.for_neighbours(waiting.front(), enter);
  }
  return deep;
}

/// From the lower half of the pit to ground outside it that is as low, if that is no further than across a road: a
/// crest of 30 m, slopes of 1 in 6, and what the cells smear.
std::optional<Polyline> crossing_of(Surface& surface, const Pit& pit, const std::vector<Cell>& deep,
                                    const CellValues<float>& levels) {
  const Grid& grid = surface.grid();
  const double widest = 30 + 6 * pit.depth() + 3 * grid.cell_size;
  std::deque<std::pair<Cell, Cell>> waiting;  // each with the cell that its search began in
  CellSet seen;
  for (const Cell cell : deep) {
    seen.insert(cell);
    waiting.emplace_back(cell, cell);
  }
  std::optional<Polyline> best;
  for (double least = never; !waiting.empty(); waiting.pop_front()) {
    const Cell cell = waiting.front().first;
    const Cell from = waiting.front().second;
    const double width = length(grid.centre(cell) - grid.centre(from));
    if (width > widest) continue;
    // A pit that spills as high or higher lies upstream.
    if (levels.at(cell) >= pit.level || surface.height(cell) > pit.floor + pit.depth() / 2) {
      surface.for_neighbours(cell, [&](Cell next) {
        if (seen.insert(next)) waiting.emplace_back(next, from);
      });
    } else if (const double score = double{surface.height(from)} + surface.height(cell) + 0.1 * width; score < least) {
      least = score;  // low at both ends, and so on the valley's floor
      best = {grid.centre(from), grid.centre(cell)};
    }
  }
  return best;
}

}  // namespace

std::vector<Pit> largest_pits(std::vector<Pit> pits, const Grid& grid) {
  constexpr double least_depth = 1, least_cells = 4;
  constexpr std::size_t most = 100;
  std::erase_if(pits, [&](const Pit& pit) {
    return !pit.counts() || pit.depth() < least_depth || pit.volume < least_cells * pit.depth() * grid.cell_area();
  });
  std::ranges::stable_sort(pits, std::greater(), &Pit::volume);
  pits.resize(std::min(pits.size(), most));
  return pits;
}

std::vector<Embankment> find_embankments(Surface& surface, const std::vector<Pit>& pits) {
  constexpr std::size_t most = 10;
  const Grid& grid = surface.grid();
  std::vector<Embankment> found;
  CellValues<float> levels(NAN);
  const std::vector<Pit> largest = largest_pits(pits, grid);
  std::vector<std::vector<Cell>> deep;  // none for a pit that lies in a larger one
  deep.reserve(largest.size());
  for (const Pit& pit : largest) deep.push_back(deep_cells(surface, pit, levels));
  for (std::size_t index = 0; index < largest.size() && found.size() < most; ++index) {
    const Pit& pit = largest[index];
    const std::optional<Polyline> crossing = crossing_of(surface, pit, deep[index], levels);
    if (!crossing) continue;
    Embankment embankment{crossing->front(), 0, pit.volume};
    for (const Cell cell : touched_cells(grid, *crossing)) {
      const double height = double{surface.height(cell)} - pit.floor;
      if (height > embankment.height) embankment = {grid.centre(cell), height, pit.volume};
    }
    found.push_back(embankment);
  }
  return found;
}

}  // namespace spate::drainage
