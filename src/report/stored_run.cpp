#include "report/stored_run.hpp"

#include <cmath>

#include "core/block_cache.hpp"
#include "core/text.hpp"
#include "io/files/text_file.hpp"
#include "io/gis/geotiff.hpp"
#include "report/run_tables.hpp"
#include "results/maps.hpp"
#include "results/result_folder.hpp"
#include "results/summary.hpp"

namespace spate::report {
namespace {

Json read_summary(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / result_file::summary;
  if (!std::filesystem::exists(path))
    refuse(
        folder.string(),
        "there is no summary.json here. Name a folder of results; if its run was cut off, go on with --resume first.");
  Json summary = Json::parse(read_if_there(path), nullptr, false);
  if (!summary.is_object() || !summary.contains("status") || !summary["format_version"].is_number())
    refuse(path.string(), "this is not as Spate wrote it. Put back the run's own file.");
  if (summary["format_version"] > result_format_version)
    refuse(path.string(), "a newer Spate wrote these results. Update the program.");
  return summary;
}

/// Earlier summaries do not hold it, but the scenario as run always has it on a line of its own.
double arrival_depth_in(const std::string& scenario) {
  constexpr std::string_view key = "\narrival_depth = ";
  const std::size_t at = scenario.rfind(key);
  return at == std::string::npos ? 0.1 : std::strtod(&scenario[at + key.size()], nullptr);
}

/// To six digits, for a small page.
Json short_numbers(const std::vector<double>& values) {
  Json list = Json::array();
  for (const double value : values) list.push_back(parse_number(fmt::format("{:.6g}", value)).value_or(0));
  return list;
}

/// t = 0, and the times at which dams failed.
std::vector<double> jumps_in(const Json& summary) {
  std::vector<double> jumps{0};
  for (const Json& dam : summary.value("dams", Json::array()))
    if (dam.contains("failed_at_s") && dam["failed_at_s"].is_number()) jumps.push_back(dam["failed_at_s"]);
  return jumps;
}

/// Lists that could outgrow the page are cut, and it says so.
void cut_down(Json& summary, std::size_t most) {
  for (const char* key : {"gauges", "sections", "dams", "series", "warnings", "inputs"}) {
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

}  // namespace

StoredRun::StoredRun(std::filesystem::path results)
    : folder(std::move(results)),
      summary(read_summary(folder)),
      grid(geo::grid_of_map(map_path(folder, kind_of(quantity::max_total_depth)))),
      arrival_depth(summary.value("arrival_depth_m", arrival_depth_in(read_if_there(folder / result_file::scenario)))) {
}

bool StoredRun::has(Quantity map) const { return std::filesystem::exists(map_path(folder, kind_of(map))); }

Field StoredRun::open(Quantity map) const {
  if (grid.blocks().size() > BlockCache::most_blocks || kind_of(map).is_optional())
    return geo::open_map(map_path(folder, kind_of(map)));
  // A report reads each of these several times.
  std::shared_ptr<BlockCache>& cache = decoded_[kind_of(map).name];
  if (!cache) cache = std::make_shared<BlockCache>(grid, geo::open_map(map_path(folder, kind_of(map))));
  return std::bind_front(&BlockCache::read, cache);
}

Json StoredRun::describe(std::size_t points, std::size_t text_bytes) const {
  Json run = summary;
  run["arrival_depth_m"] = arrival_depth;
  const std::size_t most_places = std::max<std::size_t>(points / 100, 10);
  cut_down(run, most_places);
  const std::string scenario = read_if_there(folder / result_file::scenario);
  run["scenario"] = scenario.size() <= text_bytes
                        ? scenario
                        : scenario.substr(0, text_bytes) + "\n# ... the rest is in scenario.toml";

  const RunTables tables(folder, summary);
  std::map<std::string, std::vector<Curve>> charts{{"dams", tables.of_each("dam", "discharge_m3_s")},
                                                   {"sections", tables.of_each("section", "discharge_m3_s")},
                                                   {"gauges", tables.of_each("gauge", "depth_m")},
                                                   {"gauges_total", tables.of_each("gauge", "total_depth_m")},
                                                   {"area", {tables.flooded_area()}}};
  for (const char* column : {"volume_m3", "inflow_m3", "outflow_m3", "relative_error"})
    charts[column] = {tables.balance(column)};
  for (const char* kind : {"dams", "sections"})
    for (Curve& discharge : charts[kind])
      leave_out_overshoot(discharge, jumps_in(summary), summary.value("simulated_seconds", 0.0),
                          summary.value("steps", 1.0));
  const Curve& area = charts["area"].front();
  const auto two_metres = std::ranges::find(area.x, 2.0);
  run["area_above_2_m"] = two_metres == area.x.end() ? 0 : area.y[two_metres - area.x.begin()];

  // Peaks are taken before any curve is thinned.
  for (const std::string each : {"dam", "section", "gauge"}) {
    const std::string kind = each + "s";
    const std::vector<Curve> volumes = each == "gauge" ? std::vector<Curve>() : tables.of_each(each, "volume_m3");
    for (std::size_t index = 0; index < std::min(charts[kind].size(), most_places); ++index) {
      const Curve& curve = charts[kind][index];
      Json& place = run[kind][index];
      if (!place.contains("name")) place["name"] = curve.name;
      const auto peak = std::ranges::max_element(curve.y, {}, [](double value) { return std::abs(value); });
      place["peak"] = *peak;
      place["peak_time"] = curve.x[peak - curve.y.begin()];
      if (index < volumes.size()) place["passed_m3"] = volumes[index].y.back();
    }
  }
  for (const Quantity map : {quantity::arrival_time, quantity::wave_arrival_time, quantity::max_depth,
                             quantity::max_total_depth, quantity::max_speed}) {
    if (map == quantity::wave_arrival_time && !has(map)) continue;
    BlockCache values(grid, open(map));
    for (Json& gauge : run["gauges"]) {
      if (gauge.contains("point")) gauge[kind_of(map).name] = values.at(Point{gauge["point"][0], gauge["point"][1]});
    }
  }

  std::size_t curve_count = 0;
  for (auto& [kind, curves] : charts) {
    curves.resize(std::min(curves.size(), most_places));
    curve_count += curves.size();
  }
  for (const auto& [kind, curves] : charts) {
    run["curves"][kind] = Json::array();
    for (const Curve& curve : curves) {
      const Curve shown = curve.thinned(std::min<std::size_t>(points / curve_count, 1200));
      run["curves"][kind].push_back({{"x", short_numbers(shown.x)}, {"y", short_numbers(shown.y)}});
    }
  }
  return run;
}

}  // namespace spate::report
