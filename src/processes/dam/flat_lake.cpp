#include "processes/dam/flat_lake.hpp"

#include <set>

namespace spate {
namespace {

/// The smoothest first, so that a lake is taken from within and not from its shore.
std::vector<int> seeds_of(const Relief& relief, const LakeSearch& search) {
  std::vector<double> roughness(relief.size());
  for (int index = 0; index < relief.size(); ++index) {
    for (const int next : relief.neighbours[index])
      roughness[index] += next == Relief::none ? search.scale : std::abs(relief.heights[next] - relief.heights[index]);
  }
  std::vector<int> seeds = relief.all(
      [&](int index) { return relief.heights[index] >= search.lowest && relief.heights[index] <= search.highest; });
  std::ranges::stable_sort(seeds, {}, [&](int index) { return roughness[index]; });
  return seeds;
}

struct Patch {
  std::vector<int> members;
  int higher = 0, lower = 0;  ///< of the cells round it
};

/// The ground within the tolerance of a seed. It does not follow a contour along a slope: that is where the ground
/// `reach` away is higher on one side, and lower on the other.
Patch patch_from(int seed, const Relief& relief, double tolerance, double reach, std::vector<bool>& taken) {
  const auto side_of = [&](int index) {
    const double rise = index == Relief::none ? 0 : relief.heights[index] - relief.heights[seed];
    return rise > tolerance ? 1 : rise < -tolerance ? -1 : 0;
  };
  const std::int64_t step = std::max<std::int64_t>(std::llround(reach / relief.grid.cell_size), 1);
  const auto is_on_slope = [&](Cell cell) {
    const auto at = [&](int east, int south) {
      return side_of(relief.index_of({cell.column + east * step, cell.row + south * step}));
    };
    return at(1, 0) * at(-1, 0) < 0 || at(0, 1) * at(0, -1) < 0;
  };
  Patch patch{{seed}};
  taken[seed] = true;
  for (std::size_t place = 0; place < patch.members.size(); ++place) {
    for (const int next : relief.neighbours[patch.members[place]]) {
      patch.higher += side_of(next) > 0 ? 1 : 0;
      patch.lower += side_of(next) < 0 ? 1 : 0;
      if (next == Relief::none || side_of(next) != 0 || taken[next] || is_on_slope(relief.cells[next])) continue;
      taken[next] = true;
      patch.members.push_back(next);
    }
  }
  return patch;
}

/// The middle and the width of the narrowest range that holds two fifths of some cells, which are in order of height.
std::pair<double, double> densest_heights(const std::vector<int>& members, const Relief& relief) {
  const std::size_t count = 2 * members.size() / 5;
  std::pair<double, double> found{0, never};
  for (std::size_t first = 0; first + count < members.size(); ++first) {
    const double width = relief.heights[members[first + count]] - relief.heights[members[first]];
    if (width < found.second) found = {relief.heights[members[first + count / 2]], width};
  }
  return found;
}

/// The mean difference in height from one of the DEM's pixels to the next.
double noise_of(const std::vector<int>& members, const Relief& relief, double tolerance, double pixel_size) {
  double sum = 0;
  double count = 0;
  for (const int index : members) {
    for (const int next : relief.neighbours[index]) {
      const double difference = next == Relief::none ? never : std::abs(relief.heights[next] - relief.heights[index]);
      sum += difference <= tolerance ? difference : 0;
      count += difference <= tolerance ? 1 : 0;
    }
  }
  return sum / count * std::max(pixel_size / relief.grid.cell_size, 1.0);
}

/// Whether the ground near a level goes on far beyond a patch of it, as on a rough plain or a valley's floor.
bool goes_on(const std::vector<int>& members, const Relief& relief, double level, double band) {
  std::set<int> seen(members.begin(), members.end());
  std::vector<int> waiting = members;
  while (!waiting.empty() && seen.size() <= 2 * members.size()) {
    const int index = waiting.back();
    waiting.pop_back();
    for (const int next : relief.neighbours[index]) {
      if (next != Relief::none && std::abs(relief.heights[next] - level) <= band && seen.insert(next).second)
        waiting.push_back(next);
    }
  }
  return !waiting.empty();
}

}  // namespace

std::optional<FlatLake> find_flat_lake(const Relief& relief, const LakeSearch& search) {
  const double tolerance = std::min(0.05 * search.scale, 3.0);
  const double least_area =
      std::max(12 * square(std::max(search.pixel_size, relief.grid.cell_size)), 4 * square(search.scale));
  std::optional<FlatLake> largest;
  std::vector<bool> taken(relief.size());
  for (const int seed : seeds_of(relief, search)) {
    if (taken[seed]) continue;
    Patch patch = patch_from(seed, relief, tolerance, std::max(search.pixel_size, search.scale), taken);
    std::vector<int>& members = patch.members;
    const double area = static_cast<double>(members.size()) * relief.grid.cell_area();
    if (area < (largest ? largest->area : least_area) || patch.higher < 2 * patch.lower || patch.higher == 0) continue;
    std::ranges::sort(members, {}, [&](int index) { return relief.heights[index]; });
    const auto [level, spread] = densest_heights(members, relief);
    // Sloping ground fills the tolerance evenly, and a hollow is smoother than its spread.
    const bool is_level =
        spread < 0.02 * tolerance ||
        (spread < 0.4 * tolerance && noise_of(members, relief, tolerance, search.pixel_size) > 0.5 * spread);
    if (!is_level || (spread >= 0.02 * tolerance && goes_on(members, relief, level, 3 * tolerance)) ||
        std::ranges::none_of(members, [&](int index) { return search.is_near(relief.centre(index)); }))
      continue;
    largest = FlatLake{level, level + 2.5 * spread, relief.heights[members.back()], area, members};
  }
  return largest;
}

}  // namespace spate
