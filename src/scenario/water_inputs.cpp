#include "scenario/water_inputs.hpp"

#include <cmath>

#include "scenario/values.hpp"

namespace spate {
namespace {

/// Naming a concentration anywhere turns solute transport on.
Series read_solute_series(Table& table, const std::string& key, Measure measure, Scenario& scenario) {
  if (!table.has(key)) return {};
  scenario.solute = true;
  return read_series(table, key, measure);
}

void read_initial(Table& table, Scenario& scenario) {
  InitialInput& initial = scenario.initial;
  const std::string water = table.one_of({"level", "depth"}, false);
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

BreachInput read_breach(Table& table) {
  BreachInput breach{.origin = table.origin()};
  breach.piping = table.choice("mode", {"overtopping", "piping"}, "overtopping") == 1;
  if (table.has("centre")) breach.centre = read_shape(table, "centre", ShapeKind::point);
  breach.bottom_level = table.optional_number("bottom_level", range::elevation);
  breach.bottom_width = table.optional_number("bottom_width", {0, 1e6});
  breach.side_slope = table.optional_number("side_slope", {0, 100});
  if (table.has("duration")) breach.duration = table.time("duration", range::not_negative);
  return breach;
}

void read_pool(Table& table, DamInput& dam, Scenario& scenario) {
  dam.level = table.number("level", range::elevation);
  dam.crest = table.number("crest", {dam.level, range::elevation.highest + 1}, dam.level + 1);
  dam.concentration = table.optional_number("concentration", range::concentration);
  scenario.solute |= dam.concentration.has_value();
}

void read_levee(Table& table, DamInput& dam) {
  const std::optional<double> level = table.optional_number("level", range::elevation);
  const bool level_sets_crest = level && !dam.in_dem && !table.has("crest");
  dam.level = dam.crest = NAN;
  if (table.has("crest") || !dam.in_dem)
    dam.crest = table.number("crest", range::elevation, level ? std::optional(*level + 1) : std::nullopt);
  if (level) {
    table.reading().warnings->add(
        table.origin("level"), "a levee fills no pool, so {}. Its water comes from [initial], inflows and boundaries.",
        level_sets_crest ? "this only puts its crest 1 m higher" : "this is not used");
  }
  if (table.has("trigger_level") && !dam.reservoir)
    refuse(table.origin("trigger_level"),
           "a levee has no pool in which to read it. Add reservoir = [x, y], a point in the river.");
}

void read_dam(Table& table, Scenario& scenario) {
  DamInput dam{.name = read_name(table, "dam", scenario.dams.size()), .origin = table.origin()};
  dam.is_levee = table.choice("type", {"embankment", "levee"}, "embankment") == 1;
  dam.line = read_shape(table, "line", ShapeKind::line);
  if (table.has("reservoir")) dam.reservoir = read_shape(table, "reservoir", ShapeKind::point);
  dam.in_dem = table.flag("in_dem", false);
  dam.is_levee ? read_levee(table, dam) : read_pool(table, dam, scenario);
  dam.failure = static_cast<Failure>(
      table.choice("failure", {"instant", "breach", "none"}, table.has("breach") ? "breach" : "instant"));

  // Keys that the kind of failure leaves unused only warn, so that --set can switch it.
  Warnings& warnings = *table.reading().warnings;
  const std::string cause = table.one_of({"start", "trigger_level"}, false);
  if (cause == "trigger_level") dam.trigger_level = table.number(cause, range::elevation);
  if (cause == "start" || (cause.empty() && dam.failure != Failure::none))
    dam.start = table.time("start", range::not_negative, 0);
  if (dam.failure == Failure::none) {
    if (!cause.empty()) warnings.add(table.origin(cause), "it is not used, since the dam does not fail.");
    dam.start = dam.trigger_level = never;
  }
  if (dam.trigger_level <= dam.level)
    warnings.add(table.origin(cause), "the reservoir starts at or above it, so the dam fails at once.");
  if (dam.failure == Failure::breach || table.has("breach")) {
    table.table("breach", {"mode", "centre", "bottom_level", "bottom_width", "side_slope", "duration"},
                [&](Table& breach) { dam.breach = read_breach(breach); });
    if (dam.failure != Failure::breach)
      warnings.add(table.origin("breach"), "it is not used, since the failure is not \"breach\".");
  }
  if (dam.is_levee && dam.failure == Failure::breach && !(dam.breach.bottom_width && dam.breach.duration)) {
    refuse(dam.breach.origin,
           "the defaults follow from a reservoir's volume, and a levee has none. Give bottom_width and duration.");
  }
  scenario.dams.push_back(std::move(dam));
}

void read_boundary(Table& table, Scenario& scenario) {
  BoundaryInput boundary{.origin = table.origin()};
  if (table.one_of({"edge", "line"}) == "line") {
    boundary.line = read_shape(table, "line", ShapeKind::line);
  } else {
    boundary.edge = static_cast<Edge>(table.choice("edge", edge_names));
  }
  boundary.type =
      static_cast<BoundaryType>(table.choice("type", {"wall", "open", "discharge", "level", "depth", "normal_depth"}));
  if (boundary.type == BoundaryType::discharge) {
    boundary.value = read_series(table, "discharge", Measure::discharge);
    if (table.has("depth")) boundary.inflow_depth = read_series(table, "depth", Measure::depth);
  }
  if (boundary.type == BoundaryType::level) boundary.value = read_series(table, "level", Measure::level);
  if (boundary.type == BoundaryType::depth) boundary.value = read_series(table, "depth", Measure::depth);
  if (boundary.type == BoundaryType::normal_depth) {
    boundary.value = constant_series(table.number("slope", {0, 1, true}));
    if (!scenario.friction)
      refuse(table.origin("type"),
             "there is no normal depth without friction. Use the type \"open\", or a friction law.");
  } else if (!boundary.value.empty()) {
    boundary.concentration = read_solute_series(table, "concentration", Measure::concentration, scenario);
  }
  scenario.boundaries.push_back(std::move(boundary));
}

void read_inflow(Table& table, Scenario& scenario) {
  InflowInput inflow{.place = read_place(table, {"point", "line", "area"})};
  const bool only_solute = table.has("solute_rate") && !table.has("discharge");
  if (!only_solute) inflow.discharge = read_series(table, "discharge", Measure::discharge);
  if (!only_solute) inflow.concentration = read_solute_series(table, "concentration", Measure::concentration, scenario);
  inflow.solute_rate = read_solute_series(table, "solute_rate", Measure::solute_rate, scenario);
  scenario.inflows.push_back(std::move(inflow));
}

void read_rain(Table& table, Scenario& scenario) {
  if (table.has("rate") || !table.has("infiltration")) scenario.rain = read_series(table, "rate", Measure::rain);
  const FieldInput infiltration = read_field(table, "infiltration", range::rain, 0);
  if (infiltration.raster || infiltration.value > 0) scenario.infiltration = infiltration;
}

}  // namespace

void read_water_inputs(Table& root, Scenario& scenario) {
  root.table("initial", {"level", "depth", "discharge_x", "discharge_y", "concentration", "zone"},
             into(scenario, read_initial));
  root.tables("dam",
              {"name", "type", "line", "level", "reservoir", "crest", "in_dem", "concentration", "failure", "start",
               "trigger_level", "breach"},
              into(scenario, read_dam));
  root.tables("boundary", {"edge", "line", "type", "discharge", "level", "depth", "slope", "concentration"},
              into(scenario, read_boundary));
  root.tables("inflow", {"point", "line", "area", "discharge", "concentration", "solute_rate"},
              into(scenario, read_inflow));
  if (root.has("rain")) root.table("rain", {"rate", "infiltration"}, into(scenario, read_rain));
}

}  // namespace spate
