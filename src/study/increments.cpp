#include "study/increments.hpp"

#include "consequences/places.hpp"
#include "report/run_tables.hpp"
#include "report/stored_run.hpp"
#include "results/flood_path.hpp"
#include "results/maps.hpp"

namespace spate {
namespace {

using report::Json;
using report::number_at;
using report::StoredRun;

/// m. Less is usually taken to add no threat (FEMA's rule of 2 ft).
constexpr double threatening_increment = 0.6;

/// Each is a difference of two complete estimates.
Json difference_of(const Json& with, const Json& without) {
  if (with.is_number_integer() && without.is_number_integer())
    return with.get<std::int64_t>() - without.get<std::int64_t>();
  if (with.is_number() && without.is_number()) return with.get<double>() - without.get<double>();
  Json difference;
  if (!with.is_object() || !without.is_object()) return difference;
  for (const auto& [key, value] : with.items()) difference[key] = difference_of(value, without.value(key, Json()));
  return difference;
}

/// After the failure, until the water stands `rise` above that of the flood alone. It is the row before, which is safe.
double wave_time(const report::Curve& with, const report::Curve& without, double failure, double rise) {
  const Series alone = without.as_series();
  for (std::size_t row = 1; row < with.x.size(); ++row) {
    if (with.x[row] > failure && with.y[row] - view(alone).at(with.x[row]) >= rise)
      return std::max(with.x[row - 1] - failure, 0.0);
  }
  return NAN;
}

nlohmann::ordered_json compare_places(const StudyPlan& plan, const std::filesystem::path& folder, const StoredRun& with,
                                      const StoredRun& without) {
  const StoredRun sunny(folder / result_file::sunny_day);
  const FloodPath path(with.folder, with.summary);
  const FloodPath sunny_path(sunny.folder, sunny.summary);
  std::array floods{Flood(sunny.folder), Flood(with.folder), Flood(without.folder)};
  const std::vector<report::Curve> depths = report::RunTables(with.folder, with.summary).of_each("gauge", "depth_m");
  const std::vector<report::Curve> depths_alone =
      report::RunTables(without.folder, without.summary).of_each("gauge", "depth_m");
  const double failure = number_at(with.summary["dams"][plan.dam], "failed_at_s");
  std::vector<nlohmann::ordered_json> rows;
  for (std::size_t index = 0; index < plan.places.size(); ++index) {
    const NamedPoint& place = plan.places[index];
    nlohmann::ordered_json& row =
        rows.emplace_back(describe_place(place, floods[0], sunny_path.distance_to(place.point)));
    if (!row.contains("max_depth_m")) continue;
    const Json flooded = describe_place(place, floods[1], NAN);
    const double alone = number_at(describe_place(place, floods[2], NAN), "max_depth_m");
    const std::optional<std::size_t> gauge = plan.place_gauges[index];
    const double wave =
        gauge ? wave_time(depths.at(*gauge), depths_alone.at(*gauge), failure, with.summary["arrival_rise_m"]) : NAN;
    const double first_water = number_at(flooded, "wave_arrival_s") - failure;
    row.update({{"flood_day_distance_m", path.distance_to(place.point)},
                {"flood_day_wave_arrival_s",
                 std::isnan(wave) && first_water >= 0 && (alone == 0 || !gauge) ? first_water : wave},
                {"flood_day_peak_time_s", number_at(flooded, "peak_time_s") - failure},
                {"flood_day_max_depth_m", number_at(flooded, "max_depth_m")},
                {"flood_day_max_level_m", number_at(flooded, "max_level_m")},
                {"intact_max_depth_m", alone},
                {"incremental_depth_m", number_at(flooded, "max_depth_m") - alone}});
  }
  std::stable_sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) {
    return std::fmin(number_at(a, "distance_m"), never) < std::fmin(number_at(b, "distance_m"), never);
  });
  return rows;
}

}  // namespace

nlohmann::ordered_json write_increments(ResultFolder& folder, const StudyPlan& plan) {
  const StoredRun with(folder.path() / result_file::flood_day);
  const StoredRun without(folder.path() / result_file::flood_day_intact);
  const Field increments =
      combined(with.open(quantity::max_depth), without.open(quantity::max_depth), [](double deeper, double alone) {
        return is_nodata(deeper) && is_nodata(alone) ? NAN : std::fmax(deeper, 0.0) - std::fmax(alone, 0.0);
      });
  double threatened = 0;
  write_map(
      folder, result_file::increment_map, with.grid,
      [&](const Window& block) {
        std::vector<double> values = increments(block);
        threatened += with.grid.cell_area() * static_cast<double>(std::ranges::count_if(
                                                  values, [](double value) { return value >= threatening_increment; }));
        return values;
      },
      "maximum depth with the failure, less that in the same flood without it", "m");

  nlohmann::ordered_json found{
      {"flooded_area_m2", number_at(with.summary, "flooded_area_m2") - number_at(without.summary, "flooded_area_m2")},
      {"threatening_depth_m", threatening_increment},
      {"threatened_area_m2", threatened}};
  if (with.summary.contains("consequences")) {
    for (const char* key : {"people_at_risk", "life_loss", "buildings_flooded", "buildings_damaged",
                            "buildings_collapsed", "road_flooded_m", "damage"})
      found["consequences"][key] = difference_of(with.summary["consequences"].value(key, Json()),
                                                 without.summary["consequences"].value(key, Json()));
  }
  if (plan.places.empty()) return found;
  nlohmann::ordered_json places = compare_places(plan, folder.path(), with, without);
  folder.write_text(result_file::places,
                    places_table(places, {"flood_day_wave_arrival_s", "flood_day_peak_time_s", "flood_day_max_depth_m",
                                          "intact_max_depth_m", "incremental_depth_m"}));
  found["places"] = nlohmann::ordered_json::array();
  for (const nlohmann::ordered_json& place : places) {
    if (found["places"].size() < most_listed &&
        (places.size() <= most_listed || number_at(place, "flood_day_max_depth_m") > 0))
      found["places"].push_back(place);
  }
  return found;
}

}  // namespace spate
