#include "processes/dam/lake_bed.hpp"

#include <numbers>
#include <numeric>

#include "core/lines.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

/// Of a box as deep as the dam. Fuller than this, a lake has cliffs for banks.
constexpr double fullest_likely = 0.75, fullest = 0.97;

/// The ground that the lake may cover. A DEM's errors, and a lake that it shows higher than the level, make that too
/// small for the volume: the shore is then taken from a higher contour, as far as that holds.
Reservoir find_footprint(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, const Barriers& barriers,
                         BlockCache& bed, Warnings& warnings) {
  DamInput raised = dam;
  raised.level += 0.01;  // a flat lake at the very level is under water
  Reservoir lake = fill_reservoir(raised, site, survey.holds_left, barriers, bed, warnings);
  const double depth = dam.level - survey.bed;
  if (lake.volume > 10 * *dam.volume)
    refuse(
        dam.origin,
        "at a level of {:g} m the DEM holds {} behind dam '{}', over ten times its volume of {}. Check the level, the "
        "side of the point `reservoir`, and that the volume is in m3.",
        dam.level, format_volume(lake.volume), dam.name, format_volume(*dam.volume));
  if (lake.volume > 1.5 * *dam.volume)
    warnings.add(dam.origin,
                 "the DEM holds {} behind dam '{}', and its bed is raised to hold {}. If the DEM's bed was surveyed, "
                 "check the volume and the level.",
                 format_volume(lake.volume), dam.name, format_volume(*dam.volume));
  const double first_area = lake.area;
  const double top_layer = dam.storage.empty() ? 0 : *dam.volume - view(dam.storage).at(dam.level - 0.05 * depth);
  const double needed_area = std::max(*dam.volume / (fullest_likely * depth), top_layer / (0.05 * depth));
  const double surface =
      !survey.lake ? -never : (lake.area < survey.lake->area / 2 ? survey.lake->shallows : survey.lake->highest) + 0.01;
  Barriers longer = barriers;
  for (const Face& face : crossed_faces(bed.grid(), extended(site.line, length(site.line)))) {
    if (std::max(bed.at(face.cell), bed.at(beyond(face))) > dam.level) longer.insert({face, reversed(face)});
  }
  double shore = raised.level;
  for (int step = 0; step <= 12; ++step) {
    const double level = step == 0 ? surface : dam.level + 0.025 * step * depth;
    if (level <= shore) continue;
    if (step > 0 && lake.area >= needed_area) break;
    const CellSet wider = cells_under(level, site, survey.holds_left, longer, bed);
    bool has_grown = false;
    wider.for_each([&](Cell cell) {
      has_grown = true;
      const bool holds_back_water = std::ranges::any_of(all_sides, [&](Side side) {
        const Cell next = beyond({cell, side});
        return !wider.contains(next) && bed.at(next) < raised.level && !barriers.contains({cell, side});
      });
      if (!holds_back_water && lake.cells.insert(cell)) lake.area += bed.grid().cell_area();
    });
    if (has_grown) shore = level;
  }
  if (*dam.volume > fullest * lake.area * depth) {
    refuse(
        dam.origin,
        "the valley behind dam '{}' cannot hold a volume of {}. At a level of {:g} m its lake covers {:.3g} km2 and "
        "is at most {:.1f} m deep, which makes {}. Check the volume, which is in m3, and the level. If the lake lies "
        "off the DEM, set routing = \"level_pool\".",
        dam.name, format_volume(*dam.volume), dam.level, lake.area / 1e6, depth, format_volume(lake.area * depth));
  }
  if (shore > std::max(surface, raised.level) + 0.03 * depth) {
    warnings.add(dam.origin,
                 "at its level the DEM gives the lake only {:.3g} km2, too little for its volume. It is widened to the "
                 "{:.1f} m contour, and {:.3g} km2. Check the level: the DEM may show the lake drawn down.",
                 first_area / 1e6, shore, lake.area / 1e6);
  }
  return lake;
}

class Carving {
 public:
  Carving(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, const CellSet& cells, BlockCache& bed)
      : dam_(dam), lake_(bed, cells), deepest_(dam.level - survey.bed), depths_(lake_.size()), places_(lake_.size()) {
    const double size = lake_.grid.cell_size;
    const Crossing lowest = site.deepest();
    const int outlet = lake_.index_of(survey.holds_left ? lowest.left : lowest.right);
    std::vector<int> at_dam;
    for (const Crossing& crossing : site.crossings) {
      if (const int index = lake_.index_of(survey.holds_left ? crossing.left : crossing.right); index != Relief::none)
        at_dam.push_back(index);
    }
    std::ranges::sort(at_dam);
    const auto onward = [&](double cost, int /*to*/) { return cost + size; };
    const auto is_shore = [&](int index) {
      return lake_.is_on_rim(index) && !std::ranges::binary_search(at_dam, index);
    };
    const std::vector<double> from_shore = find_ways(lake_, lake_.all(is_shore), onward).costs;
    rank_by_distance(find_ways(lake_, at_dam, onward), site.line);
    for (int index = 0; index < lake_.size(); ++index) {
      depths_[index] = std::clamp(dam.level - lake_.heights[index], 0.0, deepest_);
      const double bank = std::min((from_shore[index] + size / 2) / deepest_, 1.0);
      places_[index] = 1 - (1 - places_[index]) * bank;
    }

    // No cell is deeper than the next on its way to the dam, so no water stays behind.
    depths_[outlet] = deepest_;
    places_[outlet] = 0;
    const Ways ways = find_ways(
        lake_, at_dam,
        [&](double cost, int to) { return cost + 1 / square(1.05 - places_[to] + 4 * depths_[to] / deepest_); },
        [&](int seed) { return seed == outlet ? 0 : 1e9; });
    for (auto index = ways.order.rbegin(); index != ways.order.rend(); ++index) {
      const int parent = ways.parents[*index];
      if (parent == Relief::none) continue;
      depths_[parent] = std::max(depths_[parent], depths_[*index]);
      places_[parent] = std::min(places_[parent], places_[*index]);
    }
    order_ = ways.order;
  }

  void carve(CellValues<double>& heights) {
    fit();
    if (!dam_.storage.empty()) follow_curve();
    for (const int index : order_) heights.set(lake_.cells[index], dam_.level - depths_[index]);
  }

 private:
  /// Each cell's place is the share of the lake that lies nearer to the dam.
  void rank_by_distance(const Ways& ways, const Polyline& line) {
    std::vector<double> distances(lake_.size());
    for (const int index : ways.order)
      distances[index] =
          std::max(ways.costs[index] / std::numbers::sqrt2, std::abs(project(line, lake_.centre(index)).left));
    std::vector<int> order = ways.order;
    std::ranges::stable_sort(order, {}, [&](int index) { return distances[index]; });
    for (std::size_t rank = 0; rank < order.size(); ++rank)
      places_[order[rank]] = static_cast<double>(rank) / static_cast<double>(order.size());
  }

  /// From empty at -1, through the DEM's own depth at 0, to a box at 1. Under a flat lake that is a power law of the
  /// area by the depth.
  [[nodiscard]] double changed_depth(int index, double change) const {
    const double power = change > 0 ? change / (1 - change) : (1 + change) / -change;
    const double share = 1 - std::pow(places_[index], power);
    return change > 0 ? std::lerp(depths_[index], deepest_, share) : depths_[index] * share;
  }

  /// Finds the change at which the lake holds its volume.
  void fit() {
    double low = -1;
    double high = 1;
    double change = 0;
    for (int round = 0; round < 50; ++round) {
      change = round == 0 ? 1e-12 : (low + high) / 2;
      double volume = 0;
      for (const int index : order_) volume += changed_depth(index, change) * lake_.grid.cell_area();
      if (std::abs(volume / *dam_.volume - 1) < 1e-6) break;
      (volume < *dam_.volume ? low : high) = change;
    }
    for (const int index : order_) depths_[index] = changed_depth(index, change);
  }

  /// The cells keep their order by depth, and each layer of the curve covers as many as its volume needs.
  void follow_curve() {
    std::ranges::stable_sort(order_, std::greater(), [&](int index) { return depths_[index]; });
    constexpr int layers = 1000;
    const double thickness = deepest_ / layers;
    std::vector<double> ends(order_.size() + 1);  // how much shallower each rank is than the one before
    for (int layer = 0; layer < layers; ++layer) {
      const auto volume_under = [&](int count) { return view(dam_.storage).at(dam_.level - count * thickness); };
      const double cells = (volume_under(layer) - volume_under(layer + 1)) / (thickness * lake_.grid.cell_area());
      ends[static_cast<std::size_t>(std::clamp(std::round(cells), 1.0, static_cast<double>(order_.size())))] +=
          thickness;
    }
    double depth = deepest_;
    for (std::size_t rank = 0; rank < order_.size(); ++rank) {
      depths_[order_[rank]] = positive_part(depth -= ends[rank]);
      places_[order_[rank]] = static_cast<double>(rank) / static_cast<double>(order_.size());
    }
    fit();
  }

  const DamInput& dam_;
  Relief lake_;
  double deepest_;
  std::vector<double> depths_;
  std::vector<double> places_;  ///< from 0 at the dam, to 1 at the far end and on the shore
  std::vector<int> order_;      ///< each after the next on its way to the dam
};

}  // namespace

Reservoir carve_lake(const DamInput& dam, const DamSite& site, const ValleySurvey& survey, const Barriers& barriers,
                     BlockCache& bed, CellValues<double>& heights, Warnings& warnings) {
  const Reservoir footprint = find_footprint(dam, site, survey, barriers, bed, warnings);
  Carving(dam, site, survey, footprint.cells, bed).carve(heights);
  Reservoir lake{.on_left = survey.holds_left};
  footprint.cells.for_each([&](Cell cell) {
    if (is_nodata(heights.at(cell))) return;
    lake.cells.insert(cell);
    lake.area += bed.grid().cell_area();
    lake.volume += (dam.level - heights.at(cell)) * bed.grid().cell_area();
  });
  if (std::abs(lake.volume / *dam.volume - 1) > 0.005)
    refuse(dam.origin,
           "on cells of {:g} m the lake of dam '{}' comes to {}, and not {}. Lower terrain.cell_size, or set routing = "
           "\"level_pool\".",
           bed.grid().cell_size, dam.name, format_volume(lake.volume), format_volume(*dam.volume));
  if (const double dead = view(dam.storage).at(survey.bed); dead > 0.05 * *dam.volume)
    warnings.add(dam.origin, "the storage curve has {} below the lake's bed at {:.1f} m. That water is put above it.",
                 format_volume(dead), survey.bed);
  return lake;
}

}  // namespace spate
