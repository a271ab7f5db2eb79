#include "mesh/relief.hpp"

#include <queue>

#include "core/lines.hpp"

namespace spate {

Relief::Relief(BlockCache& bed, const CellSet& members) : grid(bed.grid()) {
  members.for_each([&](Cell cell) { add(cell, bed.at(cell)); });
  join();
}

Relief::Relief(BlockCache& bed, const Box& box, std::int64_t most_across) {
  const Grid& fine = bed.grid();
  const Window window = fine.window_over(box);
  const std::int64_t stride = (std::max(window.width, window.height) - 1) / most_across + 1;
  grid = fine.cropped(window);
  grid.columns = (window.width + stride - 1) / stride;
  grid.rows = (window.height + stride - 1) / stride;
  grid.cell_size *= static_cast<double>(stride);
  if (window.size() == 0) return;
  std::vector<double> lowest(grid.whole().size(), NAN);
  for (const Window& block : fine.blocks_over(window)) {
    const std::vector<double> values = bed.read(block);
    const Window part = overlap(block, window);
    for (std::size_t index = 0; index < part.size(); ++index) {
      const Cell cell = part.cell(index);
      double& height =
          lowest[grid.whole().index({(cell.column - window.column) / stride, (cell.row - window.row) / stride})];
      height = std::fmin(height, values[block.index(cell)]);
    }
  }
  for (std::size_t index = 0; index < lowest.size(); ++index) add(grid.whole().cell(index), lowest[index]);
  join();
}

void Relief::add(Cell cell, double height) {
  if (is_nodata(height)) return;
  indices_.set(cell, size());
  cells.push_back(cell);
  heights.push_back(height);
}

void Relief::join() {
  neighbours.resize(cells.size());
  for (int index = 0; index < size(); ++index)
    std::ranges::transform(all_sides, neighbours[index].begin(), [&](Side side) {
      return index_of(beyond({cells[index], side}));
    });
}

int Relief::index_at(Point point) const {
  const std::optional<Cell> cell = size() > 0 ? grid.cell_at(point) : std::nullopt;
  return cell ? index_of(*cell) : none;
}

bool Relief::is_on_rim(int index) const {
  return std::ranges::any_of(all_sides, [&](Side side) {
    return neighbours[index][static_cast<int>(side)] == none && index_of(beyond({cells[index], side})) == none;
  });
}

std::vector<int> Relief::all(const std::function<bool(int)>& wanted) const {
  std::vector<int> found;
  for (int index = 0; index < size(); ++index) {
    if (wanted(index)) found.push_back(index);
  }
  return found;
}

int Relief::best(const std::function<double(int)>& score) const {
  std::pair<double, int> least{never, none};
  for (int index = 0; index < size(); ++index) least = std::min(least, {score(index), index});
  return least.second;
}

std::array<std::vector<int>, 2> Relief::part_along(const Polyline& line) {
  std::array<std::vector<int>, 2> sides;
  for (const Face& face : crossed_faces(grid, line)) {
    for (const Face& own : {face, reversed(face)}) {
      const int index = index_of(own.cell);
      if (index == none) continue;
      neighbours[index][static_cast<int>(own.side)] = none;
      sides[own == face ? 0 : 1].push_back(index);
    }
  }
  return sides;
}

std::vector<int> Ways::back_from(int index) const {
  std::vector<int> way;
  for (; index != Relief::none; index = parents[index]) way.push_back(index);
  return way;
}

Ways find_ways(const Relief& relief, const std::vector<int>& seeds, const std::function<double(double, int)>& step,
               const std::function<double(int)>& seed_cost) {
  Ways ways{std::vector(relief.size(), never), std::vector(relief.size(), Relief::none), {}};
  // Of equal costs the earlier goes first, so that a way over a flat is a short one.
  using Entry = std::tuple<double, std::int64_t, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
  std::int64_t count = 0;
  const auto offer = [&](int index, int parent, double cost) {
    if (!(cost < ways.costs[index])) return;
    ways.costs[index] = cost;
    ways.parents[index] = parent;
    waiting.emplace(cost, count++, index);
  };
  for (const int seed : seeds) offer(seed, Relief::none, seed_cost ? seed_cost(seed) : 0);
  while (!waiting.empty()) {
    const auto [cost, turn, index] = waiting.top();
    waiting.pop();
    if (cost > ways.costs[index]) continue;
    ways.order.push_back(index);
    for (const int next : relief.neighbours[index]) {
      if (next != Relief::none && cost < ways.costs[next]) offer(next, index, step(cost, next));
    }
  }
  return ways;
}

Ways spill_levels(const Relief& relief, const std::vector<int>& seeds) {
  return find_ways(
      relief, seeds, [&](double level, int to) { return std::max(level, relief.heights[to]); },
      [&](int seed) { return relief.heights[seed]; });
}

Ways drainage_of(const Relief& relief) {
  return spill_levels(relief, relief.all([&](int index) { return relief.is_on_rim(index); }));
}

Ways low_ways(const Relief& relief, const std::vector<int>& seeds, double floor, double scale) {
  return find_ways(relief, seeds, [&](double cost, int to) {
    const double rise = std::max(relief.heights[to] - floor, 0.0) / scale;
    return cost + relief.grid.cell_size * (1 + 30 * rise * (1 + rise));
  });
}

Polyline smoothed_line(const Relief& relief, const std::vector<int>& way, double spacing) {
  const auto group = static_cast<std::size_t>(std::max(spacing / relief.grid.cell_size, 3.0));
  Polyline line{relief.centre(way.front())};
  for (std::size_t first = group / 2; first + group + group / 2 <= way.size(); first += group) {
    Point sum{0, 0};
    for (std::size_t place = first; place < first + group; ++place) sum = sum + relief.centre(way[place]);
    line.push_back((1 / static_cast<double>(group)) * sum);
  }
  line.push_back(relief.centre(way.back()));
  return line;
}

}  // namespace spate
