#include "report/map_content.hpp"

#include "core/lines.hpp"
#include "io/gis/features.hpp"
#include "physics/hazard.hpp"
#include "results/result_names.hpp"

namespace spate::report {
namespace {

/// The tracked map, or else an upper bound from the maxima of depth and speed, which need not fall together.
MapLayer tracked_or_bound(const StoredRun& run, const Units& units, const char* name, Quantity map,
                          double (*formula)(double depth, double speed)) {
  MapLayer layer{name, scale_for(map, 0, {}, units)};
  if (run.has(map)) {
    layer.values = run.open(map);
    return layer;
  }
  layer.scale.title += ", upper bound";
  layer.values =
      combined(run.open(quantity::max_depth), run.open(quantity::max_speed),
               [formula](double depth, double speed) { return is_nodata(depth) ? depth : formula(depth, speed); });
  layer.note = fmt::format(
      "From the maximum depth and the maximum speed, which need not fall together. For the value itself, add {} to "
      "output.maps.",
      map);
  return layer;
}

std::vector<MapLayer> layers_of(const StoredRun& run, const Units& units) {
  const auto layer = [&](const char* name, Quantity map) {
    return MapLayer{name, scale_of(run, map, units), run.open(map)};
  };
  const bool has_wave = run.has(quantity::wave_arrival_time);
  MapLayer arrival = layer("Arrival time", has_wave ? quantity::wave_arrival_time : quantity::arrival_time);
  arrival.keep = Keep::smallest;
  if (has_wave)
    arrival.note = fmt::format("When the water first stood {} above that at the start.",
                               units.length.amount(number_at(run.summary, "arrival_rise_m"), 2));
  return {layer("D", quantity::max_total_depth),
          layer("Depth", quantity::max_depth),
          layer("Speed", quantity::max_speed),
          arrival,
          tracked_or_bound(run, units, "Hazard class", quantity::hazard_aidr,
                           [](double depth, double speed) { return aidr_class(depth, speed); }),
          layer("Level", quantity::max_level),
          tracked_or_bound(run, units, "Depth × speed", quantity::max_unit_discharge,
                           [](double depth, double speed) { return depth * speed; }),
          {"Flooded land", flooded_land_scale(),
           mapped(run.open(quantity::arrival_time), [](double time) { return time > 0 ? 1 : 0; })}};
}

/// The earliest within two pixels, so that the contours follow the front and not the banks.
Pixels front_times(const View& view, Pixels times) {
  const Window all = view.as_grid().whole();
  const Pixels own = times;
  for (std::size_t index = 0; index < times.size(); ++index) {
    if (is_nodata(own[index])) continue;
    const Window near = overlap(grown({all.cell(index).column, all.cell(index).row, 1, 1}, 2), all);
    for (std::size_t other = 0; other < near.size(); ++other)
      times[index] = std::fmin(times[index], own[all.index(near.cell(other))]);
  }
  return times;
}

std::vector<geo::Contour> isochrones_of(const StoredRun& run, const FloodPath& path) {
  if (path.pixels.size() < 10) return {};
  const Pixels times = front_times(path.view, reduce(path.view, run.open(quantity::wave_arrival_time), Keep::smallest));
  constexpr std::size_t count = 10;
  std::vector<double> levels;
  for (std::size_t step = 1; step <= count; ++step) {
    const double time = times[path.pixels[step * (path.pixels.size() - 1) / count]];
    if (time > 0 && (levels.empty() || round_time_down(time) > levels.back())) levels.push_back(round_time_down(time));
  }
  std::vector<geo::Contour> contours = geo::contours_of(path.view.as_grid(), times, levels);
  // Of those that only fringe a bank or ring a knoll, the long ones are kept.
  std::erase_if(contours, [&](const geo::Contour& contour) {
    const double pixel = path.view.pixel_size();
    return length(contour.line) < 30 * pixel && std::ranges::none_of(contour.line, [&](Point point) {
             return std::abs(project(path.line, point).left) < 1.5 * pixel;
           });
  });
  return contours;
}

void add_places(MapContent& content, const RunFacts& facts, const Units& units) {
  const auto add = [&](const Json& place, double arrival, double depth, bool is_gauge) {
    if (!place.contains("point") || !place["point"][0].is_number()) return;
    if (is_gauge && std::ranges::any_of(content.places, [&](const MapPlace& other) {
          return !other.is_gauge &&
                 length(other.point - point_in(place["point"])) < number_at(facts.summary["grid"], "cell_size_m");
        }))
      return;
    content.places.push_back(
        {text_at(place, "name"),
         std::isnan(arrival) ? "" : fmt::format("{}; {} deep", duration(arrival), units.length.amount(depth, 2)),
         point_in(place["point"]), is_gauge});
  };
  for (const Json& place : part_at(facts.consequences(), "places"))
    add(place, number_at(place, "wave_arrival_s"), number_at(place, "max_depth_m"), false);
  for (const Json& gauge : facts.summary["gauges"])
    add(gauge, number_at(gauge, "wave_arrival_time"), number_at(gauge, "max_depth"), true);
  for (const auto& [kind, lines] : {std::pair{"dams", &content.dams}, {"sections", &content.sections}}) {
    for (const Json& place : facts.summary[kind]) {
      if (place.contains("line")) lines->push_back({text_at(place, "name"), line_in(place["line"])});
    }
  }
  for (const Json& structure : facts.summary["structures"]) {
    for (const Json& line : part_at(structure, "lines"))
      content.structures[text_at(structure, "kind")].push_back(
          {structure.contains("peak") ? text_at(structure, "name") : "", line_in(line)});
  }
}

/// Nodata but where the water stood as high as the reservoir of the dam that leads.
Field at_reservoir_level(const StoredRun& run) {
  const Json* dam = leading_dam(run.summary);
  if (dam == nullptr) return {};
  return mapped(run.open(quantity::max_level),
                [least = number_at(*dam, "level_m") - 0.1](double level) { return level >= least ? 1 : NAN; });
}

/// Under water at the start, and either that high or reached by no wave.
Field lake_of(const StoredRun& run) {
  if (leading_dam(run.summary) == nullptr || !run.has(quantity::wave_arrival_time)) return {};
  const Field calm = combined(run.open(quantity::wave_arrival_time), at_reservoir_level(run),
                              [](double wave, double high) { return is_nodata(wave) || high > 0 ? 1 : 0; });
  return combined(run.open(quantity::arrival_time), calm,
                  [](double arrival, double is_calm) { return arrival == 0 && is_calm > 0 ? 1 : NAN; });
}

}  // namespace

Scale scale_of(const StoredRun& run, Quantity map, const Units& units) {
  ValueRange range{never, -never};
  double sum = 0;
  double count = 0;
  const Field field = needs_range(map) ? run.open(map) : Field();
  for (const Window& block : field ? run.grid.blocks_over(run.flooded().cells) : std::vector<Window>()) {
    for (const double value : field(block)) {
      if (is_nodata(value)) continue;
      range = {std::min(value, range.least), std::max(value, range.most)};
      sum += value;
      count += value > 0 ? 1 : 0;
    }
  }
  // A few hollows fill long after the rest.
  if (kind_of(map).unit == std::string_view("s") && count > 0) range.most = std::min(range.most, 3 * sum / count);
  return scale_for(map, run.arrival_depth, range.least <= range.most ? range : ValueRange{}, units);
}

MapContent content_of(const StoredRun& run, const RunFacts& facts, const Units& units) {
  MapContent content{.name = facts.name,
                     .flooded = run.flooded(),
                     .terrain = run.grid,
                     .bed = run.open(quantity::bed),
                     .layers = layers_of(run, units),
                     .lake = lake_of(run),
                     .as_high_as_lake = at_reservoir_level(run),
                     .outlines = {{"Edge of the flood", run.open(quantity::arrival_time)}},
                     .path = facts.path,
                     .snapshots = run.folder / result_file::snapshots,
                     .arrival_depth = run.arrival_depth};
  add_places(content, facts, units);
  if (facts.path) content.isochrones = isochrones_of(run, *facts.path);
  const Json* dam = leading_dam(run.summary);
  const double failure = dam != nullptr ? number_at(*dam, "failed_at_s") : NAN;
  content.times_note =
      fmt::format("Times are from {}, until the water stands {} above that at the start.",
                  failure == 0          ? "the start of the failure"
                  : std::isnan(failure) ? "the run's start"
                                        : "the run's start, " + duration(failure) + " before the failure",
                  units.length.amount(run.summary.value("arrival_rise_m", run.arrival_depth), 2));
  if (run.summary["status"] != "finished" || !run.summary.value("complete", true))
    content.caveat = "INCOMPLETE: the run ended before the flood did";
  const std::filesystem::path package = std::filesystem::absolute(run.folder / result_file::consequences);
  if (number_at(facts.consequences(), "road_flooded_m") > 0 && std::filesystem::exists(package)) {
    Warnings of_own_file;
    geo::read_features({{.file = FileInput{package, "", "roads", package}}, {ShapeKind::line}, {}}, run.grid,
                       of_own_file,
                       [&](geo::Feature& road) { content.cut_roads.push_back(std::move(road.shapes.lines.at(0))); });
  }
  return content;
}

}  // namespace spate::report
