#include "processes/dam/input.hpp"

#include <cmath>

#include "scenario/values.hpp"

namespace spate {
namespace {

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

void read_pool(Table& table, DamInput& dam) {
  dam.level = table.number("level", range::elevation);
  dam.crest = table.number("crest", {dam.level, range::elevation.highest + 1}, dam.level + 1);
  dam.concentration = table.optional_number("concentration", range::concentration);
  table.scenario().solute |= dam.concentration.has_value();
}

void read_levee(Table& table, DamInput& dam) {
  const std::optional<double> level = table.optional_number("level", range::elevation);
  const bool level_sets_crest = level && !dam.in_dem && !table.has("crest");
  dam.level = dam.crest = NAN;
  if (table.has("crest") || !dam.in_dem)
    dam.crest = table.number("crest", range::elevation, level ? std::optional(*level + 1) : std::nullopt);
  if (level) {
    table.warnings().add(table.origin("level"),
                         "a levee fills no pool, so {}. Its water comes from [initial], inflows and boundaries.",
                         level_sets_crest ? "this only puts its crest 1 m higher" : "this is not used");
  }
  if (table.has("trigger_level") && !dam.reservoir)
    refuse(table.origin("trigger_level"),
           "a levee has no pool in which to read it. Add reservoir = [x, y], a point in the river.");
}

DamInput read_dam(Table& table, std::size_t earlier) {
  DamInput dam{.name = read_name(table, "dam", earlier), .origin = table.origin()};
  dam.is_levee = table.choice("type", {"embankment", "levee"}, "embankment") == 1;
  dam.line = read_shape(table, "line", ShapeKind::line);
  if (table.has("reservoir")) dam.reservoir = read_shape(table, "reservoir", ShapeKind::point);
  dam.in_dem = table.flag("in_dem", false);
  dam.is_levee ? read_levee(table, dam) : read_pool(table, dam);
  dam.failure = static_cast<Failure>(
      table.choice("failure", {"instant", "breach", "none"}, table.has("breach") ? "breach" : "instant"));

  // Keys that the kind of failure leaves unused only warn, so that --set can switch it.
  Warnings& warnings = table.warnings();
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
  table.scenario().has_crest |= dam.failure != Failure::instant;
  return dam;
}

}  // namespace

std::vector<DamInput> read_dams(Table& root) {
  std::vector<DamInput> dams;
  root.tables("dam",
              {"name", "type", "line", "level", "reservoir", "crest", "in_dem", "concentration", "failure", "start",
               "trigger_level", "breach"},
              [&](Table& table) { dams.push_back(read_dam(table, dams.size())); });
  return dams;
}

}  // namespace spate
