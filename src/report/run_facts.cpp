#include "report/run_facts.hpp"

#include <span>

#include "core/lines.hpp"
#include "core/text.hpp"
#include "io/files/text_file.hpp"
#include "report/run_tables.hpp"
#include "results/result_names.hpp"

namespace spate::report {
namespace {

/// t = 0, and the times at which dams failed.
std::vector<double> jumps_in(const Json& summary) {
  std::vector<double> jumps{0};
  for (const Json& dam : summary.value("dams", Json::array()))
    if (dam.contains("failed_at_s") && dam["failed_at_s"].is_number()) jumps.push_back(dam["failed_at_s"]);
  return jumps;
}

/// Lists that could outgrow the page are cut, and it says so.
void cut_down(Json& summary, std::size_t most) {
  for (const char* key : {"gauges", "sections", "dams", "structures", "series", "warnings", "inputs"}) {
    Json& list = summary[key];
    if (list.is_null()) list = Json::array();
    if (list.size() > most) {
      summary["left_out"].push_back(fmt::format("{} of the {}", list.size() - most, key));
      list.erase(list.begin() + static_cast<std::ptrdiff_t>(most), list.end());
    }
    for (Json& item : list) {
      if (!item.is_object() || !item.contains("line")) continue;
      const std::size_t stride = item["line"].size() * list.size() / (10 * most) + 1;
      Json line = Json::array();
      for (std::size_t index = 0; index + 1 < item["line"].size(); index += stride) line.push_back(item["line"][index]);
      line.push_back(item["line"].back());
      item["line"] = line;
    }
  }
}

/// Before any curve is thinned.
void add_peaks(RunFacts& facts, const RunTables& tables, std::size_t most_places) {
  for (const std::string each : {"dam", "section", "gauge"}) {
    const std::vector<Curve>& curves = facts.curves[each + "s"];
    const std::vector<Curve> volumes = each == "gauge" ? std::vector<Curve>() : tables.of_each(each, "volume_m3");
    for (std::size_t index = 0; index < std::min(curves.size(), most_places); ++index) {
      const Curve& curve = curves[index];
      Json& place = facts.summary[each + "s"][index];
      if (!place.contains("name")) place["name"] = curve.name;
      const auto peak = std::ranges::max_element(curve.y, {}, [](double value) { return std::abs(value); });
      place["peak"] = *peak;
      place["peak_time"] = curve.x[peak - curve.y.begin()];
      if (index < volumes.size()) place["passed_m3"] = volumes[index].y.back();
    }
  }
}

/// A line may have been drawn either way, and the report calls that side upstream which the water came from.
bool flows_from_right(const Json& structure) {
  return text_at(structure, "kind") != "culvert" && number_at(structure, "peak_discharge_m3_s") < 0;
}

/// Those that pass the most come first, and are the ones listed.
void rank_structures(Json& summary) {
  constexpr std::size_t most_listed = 40;
  if (!summary.contains("structures")) return;
  auto& structures = summary["structures"].get_ref<Json::array_t&>();
  std::ranges::stable_sort(structures, {},
                           [](const Json& each) { return -std::abs(number_at(each, "peak_discharge_m3_s")); });
  for (Json& each : std::span(structures).first(std::min(structures.size(), most_listed))) {
    if (flows_from_right(each)) each["max_upstream_level_m"].swap(each["max_downstream_level_m"]);
    each.update(
        {{"peak", each["peak_discharge_m3_s"]}, {"peak_time", each["peak_time_s"]}, {"passed_m3", each["volume_m3"]}});
  }
}

/// Not from the table of very many, which may hold millions of rows.
void add_structure_curves(RunFacts& facts, const RunTables& tables, const Json& as_stored) {
  constexpr std::size_t most_read = 100;
  for (const char* column : {"discharge_m3_s", "upstream_level_m", "downstream_level_m"}) {
    std::vector<Curve>& ranked = facts.curves[std::string("structure ") + column];
    if (as_stored.empty() || as_stored.size() > most_read) continue;
    const std::vector<Curve> curves = tables.of_each("structure", column);
    for (const Json& structure : facts.summary["structures"]) {
      const auto is_same = [&](const Json& other) { return other["name"] == structure["name"]; };
      if (structure.contains("peak"))
        ranked.push_back(curves[std::find_if(as_stored.begin(), as_stored.end(), is_same) - as_stored.begin()]);
    }
  }
  std::vector<Curve>& upstream = facts.curves["structure upstream_level_m"];
  for (std::size_t index = 0; index < upstream.size(); ++index) {
    if (flows_from_right(facts.summary["structures"][index]))
      std::swap(upstream[index], facts.curves["structure downstream_level_m"][index]);
  }
}

void add_maps_at_gauges(Json& gauges, const StoredRun& run) {
  for (const Quantity map : {quantity::arrival_time, quantity::wave_arrival_time, quantity::max_depth,
                             quantity::max_level, quantity::max_total_depth, quantity::max_speed}) {
    if (gauges.empty() || !run.has(map)) continue;
    BlockCache values(run.grid, run.open(map));
    for (Json& gauge : gauges) {
      if (gauge.contains("point")) gauge[kind_of(map).name] = values.at(point_in(gauge["point"]));
    }
  }
}

/// Where the path first crosses it; NaN if it does not.
double distance_to_section(const FloodPath& path, const Polyline& section) {
  for (std::size_t index = 1; index < path.line.size(); ++index) {
    const double before = project(section, path.line[index - 1]).left;
    const double after = project(section, path.line[index]).left;
    const double step = path.distances[index] - path.distances[index - 1];
    if (before * after <= 0 && before != after && std::abs(before - after) <= 1.5 * step)
      return path.distances[index - 1] + step * before / (before - after);
  }
  return NAN;
}

LongProfile profile_of(const FloodPath& path, const StoredRun& run) {
  constexpr std::size_t most_points = 600;
  LongProfile profile;
  if (path.pixels.size() < 3) return profile;
  const Pixels beds = reduce(path.view, run.open(quantity::bed), Keep::smallest);
  const Pixels levels = reduce(path.view, run.open(quantity::max_level), Keep::largest);
  const Pixels depths = reduce(path.view, run.open(quantity::max_depth), Keep::largest);
  for (std::size_t index = 0; index < path.pixels.size(); index += path.pixels.size() / most_points + 1) {
    const std::size_t pixel = path.pixels[index];
    if (path.distances[index] <
        std::min(1.5 * std::max(path.view.pixel_size(), number_at(run.summary["grid"], "cell_size_m")),
                 path.distances.back() / 4))
      continue;  // in the dam
    profile.distances.push_back(path.distances[index]);
    profile.levels.push_back(levels[pixel]);
    profile.beds.push_back(std::fmin(beds[pixel], levels[pixel] - depths[pixel]));  // the snapshots' shows no breach
  }
  return profile;
}

}  // namespace

RunFacts::RunFacts(std::string title, const StoredRun& run, std::size_t points, std::size_t text_bytes,
                   std::shared_ptr<const FloodPath> along)
    : name(std::move(title)),
      summary(run.summary),
      scenario(read_if_there(run.folder / result_file::scenario)),
      settings(values_in(scenario)),
      path(std::move(along)) {
  summary["arrival_depth_m"] = run.arrival_depth;
  const std::size_t most_places = std::max<std::size_t>(points / 100, 10);
  rank_structures(summary);
  cut_down(summary, most_places);
  if (scenario.size() > text_bytes) scenario = shortened(scenario, text_bytes) + "\n# The rest is in scenario.toml.";

  const RunTables tables(run.folder, run.summary);
  curves = {
      {"dams", tables.of_each("dam", "discharge_m3_s")}, {"sections", tables.of_each("section", "discharge_m3_s")},
      {"gauges", tables.of_each("gauge", "depth_m")},    {"gauges_total", tables.of_each("gauge", "total_depth_m")},
      {"reservoirs", tables.reservoir_levels()},         {"area", {tables.flooded_area()}}};
  for (const char* column : {"volume_m3", "inflow_m3", "outflow_m3", "relative_error"})
    curves[column] = {tables.balance(column)};
  for (const char* kind : {"dams", "sections"}) {
    for (Curve& discharge : curves[kind])
      leave_out_overshoot(discharge, jumps_in(run.summary), summary.value("simulated_seconds", 0.0),
                          summary.value("steps", 1.0));
  }
  const Curve& area = curves["area"].front();
  const auto two_metres = std::ranges::find(area.x, 2.0);
  summary["area_above_2_m"] = two_metres == area.x.end() ? 0 : area.y[two_metres - area.x.begin()];
  add_peaks(*this, tables, most_places);
  add_structure_curves(*this, tables, part_at(run.summary, "structures"));
  add_maps_at_gauges(summary["gauges"], run);

  std::size_t curve_count = 0;
  for (auto& [kind, of_kind] : curves) {
    of_kind.resize(std::min(of_kind.size(), most_places));
    curve_count += of_kind.size();
  }
  for (auto& [kind, of_kind] : curves) {
    for (Curve& curve : of_kind) curve = curve.thinned(std::min<std::size_t>(points / curve_count, 800));
  }
  if (!path) return;
  for (Json& gauge : summary["gauges"]) {
    if (gauge.contains("point")) gauge["distance_m"] = path->distance_to(point_in(gauge["point"]));
  }
  for (Json& section : summary["sections"]) {
    if (section.contains("line")) section["distance_m"] = distance_to_section(*path, line_in(section["line"]));
  }
  profile = profile_of(*path, run);
}

std::string RunFacts::setting(const std::string& key) const {
  const std::string value = settings.contains(key) ? settings.at(key) : "";
  return value.starts_with('"') ? value.substr(1, value.size() - 2) : value;
}

double RunFacts::peak_discharge_at(double distance) const {
  const Json* dam = leading_dam(summary);
  if (dam == nullptr || !dam->contains("peak")) return NAN;
  Series peaks{{0, number_at(*dam, "peak")}};
  for (const Json& section : part_at(summary, "sections")) {
    if (number_at(section, "distance_m") > 0)
      peaks.push_back({number_at(section, "distance_m"), std::abs(number_at(section, "peak"))});
  }
  std::ranges::sort(peaks, {}, &SeriesPoint::time);
  return distance >= 0 && distance <= peaks.back().time ? view(peaks).at(distance) : NAN;
}

}  // namespace spate::report
