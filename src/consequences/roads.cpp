#include "consequences/roads.hpp"

#include "core/coverage.hpp"

namespace spate {
namespace {

struct Closure {
  double length = 0, time = never;
  FloodCell deepest{};
  Point deepest_at{};

  void add(const Closure& other) {
    length += other.length;
    time = std::min(time, other.time);
    if (other.deepest.depth > deepest.depth) std::tie(deepest, deepest_at) = std::tie(other.deepest, other.deepest_at);
  }
};

/// The maps know when the water passed two depths. This is the later of those that is not too late.
double closing_time(const FloodCell& cell, const Assessment& assessment) {
  return assessment.arrival_rise <= road_closing_depth ? std::fmax(cell.arrival, cell.wave_arrival) : cell.arrival;
}

}  // namespace

void assess_roads(Assessment& assessment) {
  using Type = geo::GeoPackage::Type;
  Flood& flood = assessment.flood;
  const geo::GeoPackage::Layer layer = assessment.add_layer(
      "roads", "The stretches of road that are closed to cars", ShapeKind::line,
      {{"source_id", Type::whole}, {"name", Type::text}, {"length_m"}, {"closed_s"}, {"max_depth_m"}});
  std::map<std::string, Closure> by_name;
  double total = 0;
  FeatureBatches batches(flood.grid, [&](const geo::Feature& road) {
    Polyline stretch;
    Closure closure;
    const auto finish = [&] {
      if (stretch.empty()) return;
      layer({.lines = {std::exchange(stretch, {})}},
            {static_cast<double>(road.id), road.name, closure.length, closure.time, double{closure.deepest.depth}});
      total += closure.length;
      by_name[road.name].add(std::exchange(closure, {}));
    };
    for (const Polyline& line : road.shapes.lines) {
      for_line_pieces(flood.grid, line, [&](Cell place, Point from, Point to) {
        if (!flood.land.contains(place) || flood.at(place).depth < static_cast<float>(road_closing_depth)) return;
        if (!stretch.empty() && length(stretch.back() - from) > 1e-3 * flood.grid.cell_size) finish();
        if (stretch.empty()) stretch.push_back(from);
        stretch.push_back(to);
        closure.add({length(to - from), closing_time(flood.at(place), assessment), flood.at(place), 0.5 * (from + to)});
      });
      finish();
    }
  });
  geo::read_features({assessment.exposure.roads.value(), {ShapeKind::line}, {}}, flood.grid, assessment.warnings,
                     [&](geo::Feature& road) {
                       const Window window = road.shapes.empty() ? Window{} : flood.grid.window_over(road.shapes.box());
                       if (flood.may_reach(window)) batches.add(std::move(road), {window.column, window.row});
                     });
  batches.flush();

  std::vector<std::pair<std::string, Closure>> roads(by_name.begin(), by_name.end());
  std::stable_sort(roads.begin(), roads.end(),
                   [](const auto& a, const auto& b) { return a.second.time < b.second.time; });
  assessment.found["road_flooded_m"] = total;
  assessment.found["roads_cut"] = roads.size();
  assessment.found["roads"] = nlohmann::ordered_json::array();
  roads.resize(std::min(roads.size(), most_listed));
  for (const auto& [name, closure] : roads)
    assessment.found["roads"].push_back({{"name", name},
                                         {"point", {closure.deepest_at.x, closure.deepest_at.y}},
                                         {"distance_m", assessment.distance(closure.deepest_at)},
                                         {"length_m", closure.length},
                                         {"closed_s", closure.time},
                                         {"peak_time_s", closure.deepest.peak_time},
                                         {"max_depth_m", closure.deepest.depth},
                                         {"max_level_m", closure.deepest.level}});
}

}  // namespace spate
