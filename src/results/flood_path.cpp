#include "results/flood_path.hpp"

#include <queue>

#include "core/lines.hpp"
#include "io/gis/geotiff.hpp"
#include "results/maps.hpp"

namespace spate {
namespace {

struct Reached {
  double cost = never, distance = 0;
  std::int32_t from = -1, dry_steps = 0;
};

/// By Dijkstra's method. A step costs its length over D, so the ways keep to the deep, fast water.
std::vector<Reached> follow_water(const Grid& pixels, const Pixels& total_depths, Cell start, int most_dry_steps,
                                  const std::function<bool(Cell)>& is_barred) {
  const Window all = pixels.whole();
  std::vector<Reached> reached(all.size());
  using Entry = std::pair<double, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
  reached[all.index(start)].cost = 0;
  waiting.emplace(0, all.index(start));
  while (!waiting.empty()) {
    const auto [cost, index] = waiting.top();
    waiting.pop();
    if (cost > reached[index].cost) continue;
    const Window round = overlap(grown({all.cell(index).column, all.cell(index).row, 1, 1}, 1), all);
    for (std::size_t place = 0; place < round.size(); ++place) {
      const Cell next = round.cell(place);
      const double depth = total_depths[all.index(next)];
      const double step = length(pixels.centre(next) - pixels.centre(all.cell(index)));
      const Reached way{cost + step / std::fmax(depth, 0.01), reached[index].distance + step,
                        static_cast<std::int32_t>(index), is_nodata(depth) ? reached[index].dry_steps + 1 : 0};
      if (way.cost >= reached[all.index(next)].cost || way.dry_steps > most_dry_steps || is_barred(next)) continue;
      reached[all.index(next)] = way;
      waiting.emplace(way.cost, all.index(next));
    }
  }
  return reached;
}

/// Far away and low, so that it is no backwater in a side valley.
std::optional<std::size_t> find_end(const std::vector<Reached>& reached, const Pixels& levels, const Pixels& arrivals) {
  Box extent;
  const auto counts = [&](std::size_t index) {
    return reached[index].from >= 0 && !is_nodata(arrivals[index] + levels[index]);
  };
  for (std::size_t index = 0; index < reached.size(); ++index) {
    if (counts(index)) extent.include({reached[index].distance, levels[index]});
  }
  const auto score = [&](std::size_t index) {
    return reached[index].distance / extent.most.x - 0.7 * levels[index] / std::max(extent.size().y, 1e-3);
  };
  std::optional<std::size_t> end;
  for (std::size_t index = 0; index < reached.size(); ++index) {
    if (counts(index) && (!end || score(index) > score(*end))) end = index;
  }
  return end;
}

}  // namespace

const nlohmann::json* leading_dam(const nlohmann::json& summary) {
  const nlohmann::json* leading = nullptr;
  const auto time_of = [](const nlohmann::json& dam) {
    return dam.contains("failed_at_s") && dam["failed_at_s"].is_number() ? dam["failed_at_s"].get<double>() : never;
  };
  if (!summary.contains("dams")) return leading;
  for (const nlohmann::json& dam : summary["dams"]) {
    if (leading == nullptr || time_of(dam) < time_of(*leading)) leading = &dam;
  }
  return leading;
}

double first_failure(const nlohmann::json& summary) {
  const nlohmann::json* dam = leading_dam(summary);
  return dam != nullptr && dam->contains("failed_at_s") && dam->at("failed_at_s").is_number()
             ? dam->at("failed_at_s").get<double>()
             : 0;
}

Point point_in(const nlohmann::json& pair) { return {pair.at(0), pair.at(1)}; }

Polyline line_in(const nlohmann::json& pairs) {
  Polyline line;
  for (const nlohmann::json& pair : pairs) line.push_back(point_in(pair));
  return line;
}

FloodPath::FloodPath(const std::filesystem::path& folder, const nlohmann::json& summary) {
  const nlohmann::json* leading = leading_dam(summary);
  if (leading == nullptr || !leading->contains("breach_point") || !leading->contains("line")) return;
  const auto open = [&](Quantity map) { return geo::open_map(map_path(folder, kind_of(map))); };
  view = view_of_map(map_path(folder, kind_of(quantity::max_total_depth)), 0).within(1e6);
  dam = line_in(leading->at("line"));
  upstream_ = leading->at("holds") == "left" ? 1 : -1;
  const Grid coarse = view.as_grid();
  const Point breach = point_in(leading->at("breach_point"));
  const std::optional<Cell> start = coarse.cell_at(breach);
  if (!start) return;

  // The dam's own cells may stay dry.
  const int most_dry_steps = 3 + static_cast<int>(3 * summary["grid"]["cell_size_m"].get<double>() / coarse.cell_size);
  const Polyline barrier = extended(dam, (most_dry_steps + 2) * coarse.cell_size);
  const Box near = box_around(barrier, 3 * coarse.cell_size);
  const std::vector<Reached> reached = follow_water(
      coarse, reduce(view, open(quantity::max_total_depth), Keep::largest), *start, most_dry_steps, [&](Cell cell) {
        if (!near.holds(coarse.centre(cell))) return false;
        const double behind = upstream_ * project(barrier, coarse.centre(cell)).left;
        return behind > 0 && behind < 2.5 * coarse.cell_size;
      });
  const std::optional<std::size_t> end = find_end(reached, reduce(view, open(quantity::max_level), Keep::largest),
                                                  reduce(view, open(quantity::wave_arrival_time), Keep::smallest));
  for (auto index = end ? static_cast<std::int32_t>(*end) : -1; index >= 0; index = reached[index].from)
    pixels.push_back(index);
  std::ranges::reverse(pixels);
  for (const Reached& way : reached) by_water_.push_back(way.from >= 0 ? static_cast<float>(way.distance) : NAN);

  for (std::size_t index = 0; index < pixels.size(); ++index) {
    const std::size_t reach = std::min(std::min<std::size_t>(index, 3), pixels.size() - 1 - index);
    Point sum{0, 0};
    for (std::size_t other = index - reach; other <= index + reach; ++other)
      sum = sum + coarse.centre(coarse.whole().cell(pixels[other]));
    line.push_back(index == 0 ? breach : (1 / static_cast<double>(2 * reach + 1)) * sum);
    distances.push_back(index == 0 ? 0 : distances.back() + length(line[index] - line[index - 1]));
  }
}

double FloodPath::distance_to(Point point) const {
  if (line.size() < 2) return NAN;
  const Projection on_dam = project(dam, point);
  const double straight = length(point - station_at(dam, std::clamp(on_dam.along, 0.0, length(dam))).point);
  const double along = std::clamp(project(line, point).along, 0.0, distances.back());
  if (along < view.pixel_size() && upstream_ * on_dam.left > 0) return -straight;
  const double beside_path = std::max(along < distances.back() ? along : along + length(point - line.back()), straight);
  const std::optional<Cell> pixel = view.as_grid().cell_at(point);
  const double by_water = pixel ? by_water_[Window{0, 0, view.width(), view.height()}.index(*pixel)] : NAN;
  return by_water > 1.5 * beside_path ? by_water : beside_path;
}

}  // namespace spate
