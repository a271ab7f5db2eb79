#include "scenario/scenario.hpp"

#include <cmath>

#include "core/text.hpp"
#include "core/units.hpp"
#include "io/gis/tables.hpp"
#include "io/tables/class_table.hpp"
#include "scenario/document.hpp"
#include "scenario/land_cover.hpp"
#include "scenario/numerics.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

void read_time(Table& table) {
  ScenarioBase& scenario = table.scenario();
  scenario.ends_by_itself = table.is_auto("end");
  constexpr double a_year = 365 * 86400.0;  // for reading dated series; the grid will set a nearer limit
  scenario.end_time = scenario.ends_by_itself ? a_year : table.time("end", range::time);
  if (table.has("spin_up")) scenario.spin_up = table.is_auto("spin_up") ? never : table.time("spin_up", {0, 1e10});
  if (!table.has("start")) return;
  scenario.start_date = table.date("start");
  scenario.start_lacks_zone = !table.has_zone("start");
}

void read_edit(Table& table) {
  ScenarioBase& scenario = table.scenario();
  ShapeInput place = read_place(table, {"area", "line"});
  const std::string change = table.one_of({"raise", "elevation"});
  scenario.terrain.edits.push_back({std::move(place), table.number(change, range::elevation), change == "raise"});
  scenario.has_crest = true;
}

std::optional<ConditionInput> read_condition(Table& table) {
  if (!table.has("condition")) return {};
  ConditionInput input{.method = static_cast<Conditioning>(table.choice("condition", {"none", "breach", "fill"})),
                       .origin = table.origin("condition")};
  if (input.method == Conditioning::none) return {};
  input.max_depth = table.number("condition_depth", {0, 1000, true}, input.max_depth);
  // On a plain, lower ground is far away. A hollow that long is real, and filling it would do more harm than a trench.
  input.max_length = table.number("condition_length", {0, 1e6, true},
                                  input.method == Conditioning::breach ? 10'000 : input.max_length);
  if (table.has("keep")) input.keep = read_shape(table, "keep", ShapeKind::area);
  return input;
}

void read_terrain(Table& table) {
  ScenarioBase& scenario = table.scenario();
  TerrainInput& terrain = scenario.terrain;
  terrain.dem = table.files("dem");
  if (table.has("nodata")) terrain.nodata = table.numbers("nodata");
  if (table.has("voids")) terrain.voids = static_cast<Voids>(table.choice("voids", {"wall", "fill"}));
  if (table.has("positive")) terrain.counts_down = table.choice("positive", {"up", "down"}) == 1;
  terrain.cell_size = table.optional_number("cell_size", {1e-4, 1e5});
  terrain.subgrid = table.has("subgrid") && table.flag("subgrid", false);
  terrain.subgrid_origin = table.origin("subgrid");
  if (terrain.subgrid && !terrain.cell_size)
    refuse(terrain.subgrid_origin,
           "it needs cells that are coarser than the DEM. Set terrain.cell_size, to about four of its pixels.");
  if (table.has("crs")) terrain.crs = table.text("crs");
  terrain.crs_origin = table.origin("crs");
  if (table.has("clip")) terrain.clip = read_shape(table, "clip", ShapeKind::area);
  const Words units{"m", "ft", "us-ft"};
  if (table.has("vertical_unit")) terrain.vertical_unit = metres_in(units[table.choice("vertical_unit", units)]);
  table.tables("edit", {"area", "line", "raise", "elevation"}, read_edit);
  terrain.condition = read_condition(table);
}

/// A file comes before a built-in table of its name.
void read_land_cover_classes(Table& table, FrictionInput& friction) {
  const std::string name = table.text("classes");
  std::error_code error;
  const std::filesystem::path path = table.scenario().path.parent_path() / name;
  const auto built_in = std::filesystem::is_regular_file(path, error) ? std::nullopt : built_in_roughness(name);
  if (!built_in && name.find_first_of("./\\") == std::string::npos && !std::filesystem::exists(path, error))
    refuse(table.origin("classes"),
           R"('{}' is no file and no built-in table. Name a file, or "worldcover", "nlcd" or "corine".)", name);
  if (built_in && friction.darcy)
    refuse(table.origin("classes"),
           "the built-in tables hold Manning's n. Use that law, or give a file of Darcy-Weisbach's f.");
  friction.built_in_classes = built_in ? name : "";
  friction.roughness_by_class =
      built_in ? *built_in : read_classes(CsvTable(geo::read_table(table.file("classes"), table.warnings())));
}

void read_friction(Table& table) {
  ScenarioBase& scenario = table.scenario();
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
    table.warnings().add(table.origin("law"),
                         "with a viscosity of {:g} m2/s, a second-order law leaves almost no friction on a "
                         "flood. It needs an eddy viscosity.",
                         scenario.viscosity);
  }
  FrictionInput friction{darcy, law.ends_with('2'), read_field(table, "coefficient", range::roughness, 0.035)};
  if (table.has("landcover") || table.has("classes")) {
    friction.landcover = table.file("landcover");
    read_land_cover_classes(table, friction);
  }
  table.tables("zone", {"area", "coefficient"}, [&](Table& zone) {
    friction.zones.push_back({read_shape(zone, "area", ShapeKind::area), zone.number("coefficient", range::roughness)});
  });
  // Only a warning, so that --set friction.law=none works on any scenario.
  if (none) table.warnings().add(table.origin("law"), "it is \"none\", so the roughness is not used.");
  if (!none) scenario.friction = std::move(friction);
}

void read_initial(Table& table) {
  ScenarioBase& scenario = table.scenario();
  InitialInput& initial = scenario.initial;
  const std::string water = table.one_of({"level", "depth", "from"}, false);
  if (water == "from") {
    initial.from = table.file(water);
    FileInput& snapshots = scenario.files.back();
    if (!std::filesystem::is_regular_file(snapshots.path /= snapshots_of_a_run))
      refuse(snapshots.origin, "'{}' is no folder of results with a {}. Run that scenario first, and name its folder.",
             initial.from->path.string(), snapshots_of_a_run);
  }
  for (const char* key : {"discharge_x", "discharge_y"}) {
    if (initial.from && table.has(key))
      refuse(table.origin(key), "the run in initial.from gives the discharge. Leave out one of the two.");
  }
  if (water == "level") initial.level = read_field(table, water, range::elevation);
  if (water == "depth") initial.depth = read_field(table, water, range::depth);
  initial.discharge_x = read_optional_field(table, "discharge_x", range::any);
  initial.discharge_y = read_optional_field(table, "discharge_y", range::any);
  initial.concentration = read_optional_field(table, "concentration", range::concentration);
  scenario.solute |= initial.concentration.has_value();
  table.tables("zone", {"area", "level", "depth"}, [&](Table& zone) {
    const std::string key = zone.one_of({"level", "depth"});
    initial.zones.push_back({read_shape(zone, "area", ShapeKind::area),
                             zone.number(key, key == "level" ? range::elevation : range::depth), key == "level"});
  });
}

void read_physics(Table& table) {
  ScenarioBase& scenario = table.scenario();
  scenario.gravity = table.number("gravity", {0.01, 1000}, 9.81);
  scenario.viscosity = table.number("viscosity", {0, 1e4}, 0);
  scenario.diffusivity = table.number("diffusivity", {0, 1e4}, 0);
}

void read_study(Table& table) {
  StudyInput& study = table.scenario().study;
  const auto whole_number = [&](const std::string& key, Range range, double fallback) {
    const double value = table.number(key, range, fallback);
    if (value != std::floor(value)) refuse(table.origin(key), "{:g} is no whole number. Round it.", value);
    return value;
  };
  study.origin = table.origin();
  if (table.has("flood")) study.flood = read_series(table, "flood", Measure::discharge);
  if (table.has("dam")) study.dam = table.text("dam");
  study.samples = static_cast<int>(whole_number("samples", {0, 9990}, 0));
  study.seed = static_cast<std::uint64_t>(whole_number("seed", {0, 1e15}, 1));
  study.samples_flood_day = table.choice("sampled", {"sunny-day", "flood-day"}, "sunny-day") == 1;
  if (study.samples_flood_day && study.flood.empty())
    refuse(table.origin("sampled"), "there is no flood day without a flood. Add study.flood.");
}

void read_output(Table& table) {
  ScenarioBase& scenario = table.scenario();
  const double end = scenario.end_time;
  OutputInput& output = scenario.output;
  const auto interval = [&](const std::string& key, double most_count, double usual_count) {
    if (!scenario.ends_by_itself) return table.time(key, {end / most_count}, end / usual_count);
    return table.has(key) ? table.time(key, range::time) : 0;
  };
  output.snapshot_interval = interval("snapshot_interval", 1e5, 20);
  output.series_interval = interval("series_interval", 1e7, 1000);
  output.checkpoint_interval = table.time("checkpoint_interval", range::time, 900);
  scenario.arrival_depth = table.number("arrival_depth", {0, 1000, true}, 0.1);
  scenario.arrival_rise = table.number("arrival_rise", {0, 1000, true}, 0.3);
  Words names;
  for (const QuantityKind& kind : map_kinds) names.emplace_back(kind.name);
  for (const std::string& name : table.texts("maps")) {
    const QuantityKind& kind = map_kinds[choose(table.origin("maps"), name, names)];
    if (kind.is_optional()) scenario.optional_maps.insert(kind.name);
  }
  if (scenario.exposure) scenario.optional_maps.insert(maps_for_consequences.begin(), maps_for_consequences.end());
  scenario.presentation = read_presentation(table);
  if (scenario.optional_maps.contains(quantity::max_concentration) && !scenario.solute) {
    refuse(table.origin("maps"),
           "max_concentration needs a solute. Give a concentration somewhere, or leave the map out.");
  }
}

}  // namespace

ScenarioBase parse_tables(const std::string& text, const std::filesystem::path& path, const Words& settings,
                          const ProcessTables& processes, StudyKeys study, Warnings& warnings) {
  toml::table document = parse_document(text, path);
  for (const std::string& setting : settings) apply_setting(document, setting);
  if (study == StudyKeys::skipped) document.erase("study");

  ScenarioBase scenario;
  scenario.path = path;
  std::set<std::string> names;
  toml::table as_run;
  Words keys{"format_version", "title", "terrain", "friction", "initial"};
  for (const Words& more : {processes.inputs,
                            {"time", "physics", "numerics", "adaptivity", "exposure", "study", "output"},
                            processes.outputs})
    keys.insert(keys.end(), more.begin(), more.end());
  Table root({&scenario, &warnings, &names}, document, as_run, "", keys);
  if (root.number("format_version", {1}, scenario_format_version) > scenario_format_version) {
    refuse(root.origin("format_version"), "a newer Spate wrote this scenario. Update the program.");
  }
  scenario.title = root.text("title", "");
  root.table("terrain",
             {"dem", "nodata", "voids", "positive", "cell_size", "subgrid", "crs", "clip", "vertical_unit", "edit",
              "condition", "condition_depth", "condition_length", "keep"},
             read_terrain);
  root.table("time", {"end", "start", "spin_up"}, read_time);

  root.table("physics", {"gravity", "viscosity", "diffusivity"}, read_physics);
  root.table("friction", {"law", "coefficient", "landcover", "classes", "zone"}, read_friction);
  root.table("initial", {"level", "depth", "discharge_x", "discharge_y", "concentration", "zone", "from"},
             read_initial);
  processes.read(root);
  if (scenario.diffusivity > 0 && !scenario.solute)
    refuse(root.origin("physics"),
           "there is a diffusivity, but no solute. Give a concentration somewhere, or leave the key out.");
  read_numerics(root, scenario);
  scenario.exposure = read_exposure(root);
  if (study == StudyKeys::read) root.table("study", {"flood", "dam", "samples", "sampled", "seed"}, read_study);
  Words output_keys{"snapshot_interval", "series_interval", "checkpoint_interval",
                    "arrival_depth",     "arrival_rise",    "maps"};
  output_keys.insert(output_keys.end(), presentation_keys.begin(), presentation_keys.end());
  root.table("output", output_keys, read_output);
  scenario.as_run = format_document(as_run, keys);
  const std::map<std::string, std::string> given = flatten_document(document);
  for (const auto& [key, value] : flatten_document(as_run))
    scenario.settings.try_emplace(key, Setting{value, given.contains(key)});
  return scenario;
}

}  // namespace spate
