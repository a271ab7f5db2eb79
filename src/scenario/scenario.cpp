#include "scenario/scenario.hpp"

#include <fmt/chrono.h>

#include <cmath>

#include "scenario/document.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

void read_time(Table& table, Scenario& scenario) {
  constexpr double year_2000 = 946'684'800;
  scenario.end_time = table.time("end", range::time);
  scenario.start_date =
      fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(static_cast<std::time_t>(table.date("start", year_2000))));
}

void read_terrain(Table& table, Scenario& scenario) {
  scenario.terrain.dem = table.file("dem");
  scenario.terrain.cell_size = table.optional_number("cell_size", {1e-4, 1e5});
}

void read_friction(Table& table, Scenario& scenario) {
  if (table.choice("law", {"manning", "none"}, "manning") == 0) {
    scenario.manning = read_field(table, "coefficient", range::manning, 0.035);
  } else if (table.has("coefficient")) {
    // So that --set friction.law=none works on any scenario.
    read_field(table, "coefficient", range::manning);
    table.reading().warnings->add(table.origin("coefficient"), "it is not used, since the law is \"none\".");
  }
}

void read_initial(Table& table, Scenario& scenario) {
  InitialInput& initial = scenario.initial;
  const std::string water = table.one_of({"level", "depth"}, false);
  initial.level = read_optional_field(table, "level", range::elevation);
  initial.depth = read_optional_field(table, "depth", range::depth);
  initial.discharge_x = read_optional_field(table, "discharge_x", range::any);
  initial.discharge_y = read_optional_field(table, "discharge_y", range::any);
  initial.concentration = read_optional_field(table, "concentration", range::concentration);
  scenario.solute |= initial.concentration.has_value();
}

void read_dam(Table& table, Scenario& scenario) {
  DamInput dam{.name = read_name(table, scenario.dams, "dam"), .origin = table.origin()};
  dam.line = table.pairs("line", 2, "[[x1, y1], [x2, y2]]");
  dam.level = table.number("level", range::elevation);
  if (table.has("reservoir")) dam.reservoir = table.point("reservoir");
  dam.concentration = table.optional_number("concentration", range::concentration);
  scenario.solute |= dam.concentration.has_value();
  table.choice("failure", {"instant"}, "instant");
  scenario.dams.push_back(std::move(dam));
}

void read_boundary(Table& table, Scenario& scenario) {
  BoundaryInput boundary{.origin = table.origin()};
  const std::size_t edge = table.choice("edge", {"west", "east", "north", "south", "all"});
  boundary.edges = edge < side_count ? std::vector{static_cast<Side>(edge)}
                                     : std::vector{Side::west, Side::east, Side::north, Side::south};
  boundary.type = static_cast<BoundaryType>(table.choice("type", {"wall", "open", "discharge", "level", "depth"}));
  if (boundary.type == BoundaryType::discharge) {
    boundary.value = read_series(table, "discharge", range::not_negative);
    if (table.has("depth")) boundary.inflow_depth = read_series(table, "depth", range::depth);
  }
  if (boundary.type == BoundaryType::level) boundary.value = read_series(table, "level", range::elevation);
  if (boundary.type == BoundaryType::depth) boundary.value = read_series(table, "depth", range::depth);
  scenario.boundaries.push_back(std::move(boundary));
}

void read_gauge(Table& table, Scenario& scenario) {
  scenario.gauges.push_back({read_name(table, scenario.gauges, "gauge"), table.point("point"), table.origin("point")});
}

void read_physics(Table& table, Scenario& scenario) { scenario.gravity = table.number("gravity", {0.01, 1000}, 9.81); }

void read_numerics(Table& table, Scenario& scenario) {
  Numerics& numerics = scenario.numerics;
  table.choice("scheme", {"wsdgm"}, "wsdgm");
  table.choice("flux", {"hllc"}, "hllc");
  numerics.limiter = static_cast<Limiter>(table.choice("limiter", {"van_leer", "van_albada", "minmod"}, "van_leer"));
  numerics.froude_limit = table.number("froude_limit", {0, INFINITY}, numerics.froude_limit);
  table.choice("splitting", {"godunov"}, "godunov");
  table.choice("bed_slope", {"centred"}, "centred");
  table.choice("friction_solver", {"implicit"}, "implicit");
  table.choice("flux_correction", {"conservative"}, "conservative");
  numerics.dry_depth = table.number("dry_depth", {1e-10, 1}, numerics.dry_depth);
  numerics.cfl = table.number("cfl", {0, 1, true}, numerics.cfl);
  numerics.precision = static_cast<Precision>(table.choice("precision", {"single", "double"}, "single"));
  if (numerics.froude_limit < 0.1) {
    table.reading().warnings->add(table.origin("froude_limit"),
                                  "at or near 0 (pure DGM), still water over an uneven bed starts to move.");
  }
}

void read_output(Table& table, Scenario& scenario) {
  const double end = scenario.end_time;
  OutputInput& output = scenario.output;
  output.snapshot_interval = table.time("snapshot_interval", {end / 1e5}, end / 20);
  output.series_interval = table.time("series_interval", {end / 1e7}, end / 1000);
  output.arrival_depth = table.number("arrival_depth", {0, 1000, true}, 0.1);
  if (!table.texts("maps").empty())
    refuse(table.origin("maps"), "there are no maps but the five that every run writes. Leave the list empty.");
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path, const std::vector<std::string>& settings,
                       Warnings& warnings) {
  toml::table document = parse_document(path, warnings);
  for (const std::string& setting : settings) apply_setting(document, setting);

  Scenario scenario{.path = path, .files = {path}};
  toml::table as_run;
  const Words keys{"format_version", "title", "terrain", "friction", "initial", "dam",
                   "boundary",       "time",  "physics", "numerics", "output",  "gauge"};
  Table root({&scenario, &warnings}, document, as_run, "", keys);
  const auto with = [&](void (*read)(Table&, Scenario&)) {
    return [&scenario, read](Table& table) { read(table, scenario); };
  };
  if (root.number("format_version", {1}, scenario_format_version) > scenario_format_version) {
    refuse(root.origin("format_version"), "a newer Spate wrote this scenario. Update the program.");
  }
  as_run.insert_or_assign("format_version", scenario_format_version);
  scenario.title = root.text("title", "");
  root.table("terrain", {"dem", "cell_size"}, with(read_terrain));
  root.table("time", {"end", "start"}, with(read_time));
  root.table("friction", {"law", "coefficient"}, with(read_friction));
  root.table("initial", {"level", "depth", "discharge_x", "discharge_y", "concentration"}, with(read_initial));
  root.tables("dam", {"name", "line", "level", "reservoir", "concentration", "failure"}, with(read_dam));
  root.tables("boundary", {"edge", "type", "discharge", "level", "depth"}, with(read_boundary));
  root.tables("gauge", {"name", "point"}, with(read_gauge));
  root.table("physics", {"gravity"}, with(read_physics));
  root.table("numerics",
             {"scheme", "flux", "limiter", "froude_limit", "splitting", "bed_slope", "friction_solver",
              "flux_correction", "dry_depth", "cfl", "precision"},
             with(read_numerics));
  root.table("output", {"snapshot_interval", "series_interval", "arrival_depth", "maps"}, with(read_output));

  scenario.as_run = format_document(as_run, keys);
  return scenario;
}

}  // namespace spate
