#include "scenario/scenario.hpp"

#include <cmath>

#include "geo/tables.hpp"
#include "scenario/class_table.hpp"
#include "scenario/document.hpp"
#include "scenario/numerics.hpp"
#include "scenario/text.hpp"
#include "scenario/units.hpp"
#include "scenario/values.hpp"
#include "scenario/water_inputs.hpp"

namespace spate {
namespace {

void read_time(Table& table, Scenario& scenario) {
  scenario.end_time = table.time("end", range::time);
  if (!table.has("start")) return;
  scenario.start_date = table.date("start");
  scenario.start_lacks_zone = !table.has_zone("start");
}

void read_edit(Table& table, Scenario& scenario) {
  ShapeInput place = read_place(table, {"area", "line"});
  const std::string change = table.one_of({"raise", "elevation"});
  scenario.terrain.edits.push_back({std::move(place), table.number(change, range::elevation), change == "raise"});
}

void read_terrain(Table& table, Scenario& scenario) {
  TerrainInput& terrain = scenario.terrain;
  terrain.dem = table.files("dem");
  if (table.has("nodata")) terrain.nodata = table.numbers("nodata");
  if (table.has("voids")) terrain.voids = static_cast<Voids>(table.choice("voids", {"wall", "fill"}));
  if (table.has("positive")) terrain.counts_down = table.choice("positive", {"up", "down"}) == 1;
  terrain.cell_size = table.optional_number("cell_size", {1e-4, 1e5});
  if (table.has("crs")) terrain.crs = table.text("crs");
  terrain.crs_origin = table.origin("crs");
  if (table.has("clip")) terrain.clip = read_shape(table, "clip", ShapeKind::area);
  const Words units{"m", "ft", "us-ft"};
  if (table.has("vertical_unit")) terrain.vertical_unit = metres_in(units[table.choice("vertical_unit", units)]);
  table.tables("edit", {"area", "line", "raise", "elevation"}, into(scenario, read_edit));
}

void read_friction(Table& table, Scenario& scenario) {
  const Words laws{"manning", "darcy", "manning2", "darcy2", "none"};
  const std::string& law = laws[table.choice("law", laws, "manning")];
  const bool none = law == "none";
  if (none && !table.has("coefficient") && !table.has("landcover") && !table.has("zone")) return;
  const bool darcy = law.starts_with("darcy");
  if (darcy && !table.has("coefficient"))
    refuse(table.origin("law"),
           "Darcy-Weisbach's f has no default. Add a coefficient: f is 8 g n^2 / h^(1/3), about 0.1 for n = 0.035 "
           "under 1 m of water.");
  if (law.ends_with('2') && scenario.viscosity == 0) {
    refuse(table.origin("law"),
           "a second-order law divides by the viscosity, and without one there is no friction. Set physics.viscosity, "
           "or use \"{}\".",
           law.substr(0, law.size() - 1));
  }
  if (law.ends_with('2') && scenario.viscosity < 1e-3) {
    table.reading().warnings->add(table.origin("law"),
                                  "with a viscosity of {:g} m2/s, a second-order law leaves almost no friction on a "
                                  "flood. It needs an eddy viscosity.",
                                  scenario.viscosity);
  }
  FrictionInput friction{darcy, law.ends_with('2'), read_field(table, "coefficient", range::roughness, 0.035)};
  if (table.has("landcover") || table.has("classes")) {
    friction.landcover = table.file("landcover");
    friction.roughness_by_class =
        read_classes(CsvTable(geo::read_table(table.file("classes"), *table.reading().warnings)));
  }
  table.tables("zone", {"area", "coefficient"}, [&](Table& zone) {
    friction.zones.push_back({read_shape(zone, "area", ShapeKind::area), zone.number("coefficient", range::roughness)});
  });
  // Only a warning, so that --set friction.law=none works on any scenario.
  if (none) table.reading().warnings->add(table.origin("law"), "it is \"none\", so the roughness is not used.");
  if (!none) scenario.friction = std::move(friction);
}

void read_gauge(Table& table, Scenario& scenario) {
  const std::string key = table.one_of({"point", "points"});
  if (key == "points" && table.has_list(key))
    refuse(table.origin(key), "this is not a path. Name a file of points, or use the key `point`.");
  ShapeInput points = read_shape(table, key, ShapeKind::point);
  const bool named = table.has("name") ? key == "point" || points.points.size() == 1 : points.points.size() == 1;
  scenario.gauges.push_back({named ? read_name(table, "gauge", scenario.gauges.size()) : "", std::move(points)});
}

void read_section(Table& table, Scenario& scenario) {
  scenario.sections.push_back(
      {read_name(table, "section", scenario.sections.size()), read_shape(table, "line", ShapeKind::line)});
}

void read_physics(Table& table, Scenario& scenario) {
  scenario.gravity = table.number("gravity", {0.01, 1000}, 9.81);
  scenario.viscosity = table.number("viscosity", {0, 1e4}, 0);
  scenario.diffusivity = table.number("diffusivity", {0, 1e4}, 0);
}

void read_output(Table& table, Scenario& scenario) {
  const double end = scenario.end_time;
  OutputInput& output = scenario.output;
  output.snapshot_interval = table.time("snapshot_interval", {end / 1e5}, end / 20);
  output.series_interval = table.time("series_interval", {end / 1e7}, end / 1000);
  output.checkpoint_interval = table.time("checkpoint_interval", range::time, 900);
  output.arrival_depth = table.number("arrival_depth", {0, 1000, true}, 0.1);
  Words names;
  for (const MapKind& kind : map_kinds) names.emplace_back(kind.name);
  for (const std::string& name : table.texts("maps")) {
    const MapKind& kind = map_kinds[choose(table.origin("maps"), name, names)];
    if (kind.optional) output.maps.insert(kind.quantity);
  }
  if (output.maps.contains(Quantity::max_concentration) && !scenario.solute) {
    refuse(table.origin("maps"),
           "max_concentration needs a solute. Give a concentration somewhere, or leave the map out.");
  }
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path, const std::vector<std::string>& settings,
                       Warnings& warnings) {
  return parse_scenario(read_text(path, most_scenario_bytes, "Scenario", warnings), path, settings, warnings);
}

Scenario parse_scenario(const std::string& text, const std::filesystem::path& path,
                        const std::vector<std::string>& settings, Warnings& warnings) {
  toml::table document = parse_document(text, path);
  for (const std::string& setting : settings) apply_setting(document, setting);

  Scenario scenario{.path = path};
  std::set<std::string> names;
  toml::table as_run;
  const Words keys{"format_version", "title", "terrain", "friction", "initial",    "dam",    "boundary", "inflow",
                   "rain",           "time",  "physics", "numerics", "adaptivity", "output", "gauge",    "section"};
  Table root({&scenario, &warnings, &names}, document, as_run, "", keys);
  if (root.number("format_version", {1}, scenario_format_version) > scenario_format_version) {
    refuse(root.origin("format_version"), "a newer Spate wrote this scenario. Update the program.");
  }
  scenario.title = root.text("title", "");
  root.table("terrain", {"dem", "nodata", "voids", "positive", "cell_size", "crs", "clip", "vertical_unit", "edit"},
             into(scenario, read_terrain));
  root.table("time", {"end", "start"}, into(scenario, read_time));

  root.table("physics", {"gravity", "viscosity", "diffusivity"}, into(scenario, read_physics));
  root.table("friction", {"law", "coefficient", "landcover", "classes", "zone"}, into(scenario, read_friction));
  read_water_inputs(root, scenario);
  if (scenario.diffusivity > 0 && !scenario.solute)
    refuse(root.origin("physics"),
           "there is a diffusivity, but no solute. Give a concentration somewhere, or leave the key out.");
  root.tables("gauge", {"name", "point", "points"}, into(scenario, read_gauge));
  root.tables("section", {"name", "line"}, into(scenario, read_section));

  read_numerics(root, scenario);
  root.table("output", {"snapshot_interval", "series_interval", "checkpoint_interval", "arrival_depth", "maps"},
             into(scenario, read_output));
  scenario.as_run = format_document(as_run, keys);
  const std::map<std::string, std::string> given = flatten_document(document);
  for (const auto& [key, value] : flatten_document(as_run))
    scenario.settings.try_emplace(key, Setting{value, given.contains(key)});
  return scenario;
}

}  // namespace spate
