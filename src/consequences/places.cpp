#include "consequences/places.hpp"

#include "io/files/text_file.hpp"

namespace spate {
namespace {

const std::vector<std::string> place_columns{"distance_m",  "wave_arrival_s", "peak_time_s",
                                             "max_depth_m", "max_speed_m_s",  "max_total_depth_m"};

double number_or_nan(const nlohmann::ordered_json& place, const std::string& key) {
  return place.contains(key) && place[key].is_number() ? place[key].get<double>() : NAN;
}

/// A town is more than its point. NaN if there is no flooded land near it.
double distance_to_flood(Point point, const Flood& flood) {
  const double reach = std::min(500.0, 100 * flood.grid.cell_size);
  const Window near = flood.grid.window_over(box_around({point}, reach));
  double nearest = NAN;
  if (!flood.may_reach(near)) return nearest;
  for (std::size_t index = 0; index < near.size(); ++index) {
    if (flood.land.contains(near.cell(index)))
      nearest = std::fmin(nearest, length(flood.grid.centre(near.cell(index)) - point));
  }
  return nearest <= reach ? nearest : NAN;
}

}  // namespace

std::vector<NamedPoint> read_named_places(const ShapeInput& source, const Grid& grid, Warnings& warnings) {
  std::vector<NamedPoint> places;
  geo::read_features({source, {ShapeKind::point, ShapeKind::area}, {}}, grid, warnings, [&](geo::Feature& feature) {
    places.push_back({feature.name.empty() ? fmt::format("place {}", places.size() + 1) : feature.name,
                      feature.shapes.points.empty() ? feature.shapes.box().centre() : feature.shapes.points[0].point});
  });
  return places;
}

nlohmann::ordered_json describe_place(const NamedPoint& place, Flood& flood, double distance) {
  nlohmann::ordered_json json{{"name", place.name}, {"point", {place.point.x, place.point.y}}};
  const std::optional<Cell> at = flood.grid.cell_at(place.point);
  if (!at || is_nodata(flood.at(*at).bed)) return json;
  const FloodCell cell = flood.at(*at);
  const bool is_flooded = !is_nodata(cell.arrival);
  // Water that stays shallower than the wave's rise has still come.
  const double arrival = !is_nodata(cell.wave_arrival) ? cell.wave_arrival : cell.arrival > 0 ? cell.arrival : NAN;
  json.update({{"distance_m", distance},
               {"wave_arrival_s", arrival},
               {"peak_time_s", is_flooded ? cell.peak_time : NAN},
               {"max_depth_m", std::fmax(cell.depth, 0.0)},
               {"max_speed_m_s", std::fmax(cell.speed, 0.0)},
               {"max_total_depth_m", std::fmax(cell.total_depth, 0.0)},
               {"max_level_m", is_flooded ? cell.level : NAN}});
  return json;
}

std::string places_table(const nlohmann::ordered_json& places, const std::vector<std::string>& more_columns) {
  std::vector<std::string> columns = place_columns;
  columns.insert(columns.end(), more_columns.begin(), more_columns.end());
  std::string text = fmt::format("place,{}\n", fmt::join(columns, ","));
  for (const nlohmann::ordered_json& place : places) {
    text += csv_text(place["name"]);
    for (const std::string& column : columns)
      text += std::isnan(number_or_nan(place, column)) ? "," : fmt::format(",{:.7g}", number_or_nan(place, column));
    text += '\n';
  }
  return text;
}

std::string assess_places(Assessment& assessment) {
  Flood& flood = assessment.flood;
  const ShapeInput& source = assessment.exposure.places.value();
  std::vector<NamedPoint> points = read_named_places(source, flood.grid, assessment.warnings);
  const auto block_of = [&](const NamedPoint& place) {
    return CellSet::block_of(flood.grid.cell_at(place.point).value_or(Cell{}));
  };
  std::stable_sort(points.begin(), points.end(),
                   [&](const NamedPoint& a, const NamedPoint& b) { return block_of(a) < block_of(b); });
  std::vector<nlohmann::ordered_json> places;
  std::vector<std::string> outside;
  for (const NamedPoint& point : points) {
    places.push_back(
        describe_place(point, flood, flood.grid.cell_at(point.point) ? assessment.distance(point.point) : NAN));
    if (!places.back().contains("max_depth_m")) outside.push_back(point.name);
  }
  if (!outside.empty())
    assessment.warnings.add(
        source.origin,
        "{} of the places, such as '{}', lie outside the domain. Nothing is known of them: their rows are empty.",
        outside.size(), outside[0]);
  const auto order = [](const nlohmann::ordered_json& place) {
    return std::tuple(!place.contains("max_depth_m"), std::fmin(number_or_nan(place, "distance_m"), never),
                      std::fmin(number_or_nan(place, "wave_arrival_s"), never));
  };
  std::stable_sort(places.begin(), places.end(), [&](const auto& a, const auto& b) { return order(a) < order(b); });

  std::vector<geo::GeoPackage::Column> columns{{"name", geo::GeoPackage::Type::text}, {"max_level_m"}};
  for (const std::string& name : place_columns) columns.push_back({name});
  const geo::GeoPackage::Layer layer =
      assessment.add_layer("places", "The places, as in places.csv", ShapeKind::point, columns);
  const auto is_reached = [](const nlohmann::ordered_json& place) {
    return !std::isnan(number_or_nan(place, "wave_arrival_s"));
  };
  const auto reached = static_cast<std::size_t>(std::ranges::count_if(places, is_reached));
  std::size_t room_for_dry = most_listed - std::min(reached, most_listed);
  nlohmann::ordered_json& listed = assessment.found["places"] = nlohmann::ordered_json::array();
  for (nlohmann::ordered_json& place : places) {
    const Point point{place["point"][0], place["point"][1]};
    std::vector<geo::GeoPackage::Value> values{place["name"].get<std::string>()};
    for (std::size_t index = 1; index < columns.size(); ++index)
      values.emplace_back(number_or_nan(place, columns[index].name));
    if (std::isfinite(point.x)) layer({.points = {{.point = point}}}, values);
    if (listed.size() == most_listed || (!is_reached(place) && room_for_dry == 0)) continue;
    if (!is_reached(place)) {
      --room_for_dry;
      place["flood_within_m"] = place.contains("max_depth_m") ? distance_to_flood(point, flood) : NAN;
    }
    listed.push_back(place);
  }
  assessment.found["place_count"] = places.size();
  assessment.found["places_reached"] = reached;
  return places_table(places);
}

}  // namespace spate
