#include "processes/dam/input.hpp"

#include <cmath>

#include "physics/weir.hpp"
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
  if (table.has("method")) breach.method = static_cast<BreachMethod>(table.choice("method", breach_method_names));
  breach.grows_as_sine = table.choice("growth", {"linear", "sine"}, "linear") == 1;
  breach.pipe_level = table.optional_number("pipe_level", range::elevation);
  if (breach.pipe_level && !breach.piping)
    table.warnings().add(table.origin("pipe_level"), "it is not used, since the mode is not \"piping\".");
  breach.weir_coefficient = table.optional_number("weir_coefficient", weir_coefficients);
  breach.width_factor = table.optional_number("width_factor", {0.01, 100}).value_or(1);
  breach.duration_factor = table.optional_number("duration_factor", {0.01, 100}).value_or(1);
  if (table.has("fill")) breach.fill = static_cast<Fill>(table.choice("fill", {"earth", "core", "faced"}));
  if (table.has("erodibility"))
    breach.erodibility = static_cast<Erodibility>(table.choice("erodibility", {"high", "medium", "low"}));
  breach.crest_width = table.optional_number("crest_width", {0, 1000}).value_or(breach.crest_width);
  breach.face_slopes = table.optional_number("face_slopes", {0, 100, true}).value_or(breach.face_slopes);
  return breach;
}

SpillwayInput read_spillway(Table& table) {
  if (table.one_of({"width", "rating"}) == "width")
    return {table.number("level", range::elevation), table.number("width", {0, 1e5, true}),
            table.number("coefficient", weir_coefficients, broad_crest_coefficient)};
  SpillwayInput spillway{.rating = read_by_level(table, "rating", ByLevel::discharge)};
  Series& rating = spillway.rating;
  while (rating[1].value == 0) rating.erase(rating.begin());
  spillway.level = table.optional_number("level", range::elevation).value_or(rating.front().time);
  if (spillway.level > rating.front().time + 0.01 ||
      (rating.front().value > 0 && spillway.level >= rating.front().time))
    refuse(table.origin("rating"),
           "the flow must start from 0 at the spillway's level, and the rating starts with {:g} m3/s at {:g} m. Give "
           "it in elevations, from the level at which the flow starts.",
           rating.front().value, rating.front().time);
  if (rating.front().value > 0) rating.insert(rating.begin(), {spillway.level, 0});
  return spillway;
}

void read_storage(Table& table, DamInput& dam) {
  dam.height = table.optional_number("height", {0, 500, true});
  const std::string key = table.one_of({"volume", "storage"}, false);
  if (key == "volume") dam.volume = table.number(key, {0, 1e12, true});
  if (key != "storage") return;
  dam.storage = read_by_level(table, key, ByLevel::volume);
  dam.volume = view(dam.storage).at(dam.level);
  if (dam.level <= dam.storage.front().time || dam.level > dam.storage.back().time + 0.01 || *dam.volume <= 0)
    refuse(table.origin(key),
           "the curve runs from {:g} to {:g} m, and gives no volume at the level of {:g} m. Give it in elevations, in "
           "the DEM's datum, up to the crest.",
           dam.storage.front().time, dam.storage.back().time, dam.level);
}

void read_pool(Table& table, DamInput& dam) {
  dam.level = table.number("level", range::elevation);
  dam.crest = table.number("crest", {dam.level, range::elevation.highest + 1}, dam.level + 1);
  read_storage(table, dam);
  dam.is_level_pool = table.choice("routing", {"dynamic", "level_pool"}, "dynamic") == 1;
  if (table.has("inflow")) dam.inflow = read_series(table, "inflow", Measure::discharge);
  if (table.has("spillway")) {
    table.table("spillway", {"level", "width", "coefficient", "rating"},
                [&](Table& spillway) { dam.spillway = read_spillway(spillway); });
    if (dam.spillway.level >= dam.crest)
      refuse(table.origin("spillway"), "its level, {:g} m, is not below the crest at {:g} m. Lower it, or set crest.",
             dam.spillway.level, dam.crest);
  }
  dam.failure_level = table.optional_number("failure_level", range::elevation);
  dam.concentration = table.optional_number("concentration", range::concentration);
  table.scenario().solute |= dam.concentration.has_value();
}

void read_levee(Table& table, DamInput& dam) {
  const std::optional<double> level = table.optional_number("level", range::elevation);
  const bool level_sets_crest = level && dam.in_dem != true && !table.has("crest");
  dam.level = dam.crest = NAN;
  if (table.has("crest") || dam.in_dem != true)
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
  dam.type = static_cast<DamType>(table.choice("type", dam_type_names, "embankment"));
  dam.line = read_shape(table, "line", ShapeKind::line);
  if (table.has("reservoir")) dam.reservoir = read_shape(table, "reservoir", ShapeKind::point);
  if (table.has("in_dem") || dam.is_levee()) dam.in_dem = table.flag("in_dem", false);
  dam.is_levee() ? read_levee(table, dam) : read_pool(table, dam);
  const bool breaches =
      table.has("breach") || (table.has("type") && (dam.type == DamType::embankment || dam.type == DamType::gravity));
  dam.failure = static_cast<Failure>(table.choice("failure", failure_names, breaches ? "breach" : "instant"));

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
    table.table(
        "breach",
        {"mode", "centre", "bottom_level", "bottom_width", "side_slope", "duration", "method", "growth", "pipe_level",
         "weir_coefficient", "fill", "erodibility", "crest_width", "face_slopes", "width_factor", "duration_factor"},
        [&](Table& breach) { dam.breach = read_breach(breach); });
    if (dam.failure != Failure::breach)
      warnings.add(table.origin("breach"), "it is not used, since the failure is not \"breach\".");
  }
  if (dam.is_levee() && dam.failure == Failure::breach && !(dam.breach.bottom_width && dam.breach.duration)) {
    refuse(dam.breach.origin,
           "the defaults follow from a reservoir's volume, and a levee has none. Give bottom_width and duration.");
  }
  table.scenario().has_crest |= dam.failure != Failure::instant;
  return dam;
}

}  // namespace

std::vector<DamInput> read_dams(Table& root) {
  std::vector<DamInput> dams;
  root.tables(
      "dam",
      {"name", "type", "line", "level", "reservoir", "crest", "in_dem", "concentration", "failure", "start",
       "trigger_level", "breach", "height", "volume", "storage", "routing", "inflow", "spillway", "failure_level"},
      [&](Table& table) { dams.push_back(read_dam(table, dams.size())); });
  return dams;
}

}  // namespace spate
