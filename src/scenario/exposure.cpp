#include "scenario/exposure.hpp"

#include "core/text.hpp"
#include "io/gis/tables.hpp"
#include "io/tables/damage_table.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

/// A path, or a table of `file` and further keys.
std::optional<ShapeInput> read_layer(Table& table, const std::string& key, Words keys,
                                     const std::function<void(Table&)>& read_more) {
  if (!table.has(key)) return {};
  ShapeInput layer{.kind = ShapeKind::area, .origin = table.origin(key)};
  if (!table.has_table(key)) {
    layer.file = table.file(key);
    return layer;
  }
  keys.insert(keys.end(), {"file", "sheet", "crs"});
  table.table(key, keys, [&](Table& inner) {
    layer.file = read_file_and_sheet(inner);
    if (inner.has("crs")) layer.crs = inner.text("crs");
    read_more(inner);
  });
  return layer;
}

void read_warning(Table& table, ExposureInput& exposure) {
  const std::string text = table.has_text("warning") ? table.text("warning") : "";
  if (!table.has("warning") || (table.has_text("warning") && std::ranges::none_of(text, is_digit))) {
    exposure.warning = static_cast<Warning>(table.choice("warning", warning_names, "none"));
  } else {
    exposure.warning_time = table.time("warning", {-1e10, 1e10});
  }
  exposure.is_understood = table.choice("understanding", {"vague", "precise"}, "vague") == 1;

  const double largest = exposure.warning == Warning::none && !exposure.warning_time ? 0.5 : 0.9;
  const std::vector<double> shares = table.has("evacuated") ? table.numbers("evacuated") : std::vector{0.0};
  if ((shares.size() != 1 && shares.size() != 3) || !std::ranges::is_sorted(shares) || shares.front() < 0 ||
      shares.back() > 1)
    refuse(
        table.origin("evacuated"),
        "this is the share of the people who leave in time, from 0 to 1. Give one, or three as [least, likely, most].");
  exposure.evacuated = shares.size() == 3 ? std::array{shares[0], shares[1], shares[2]}
                                          : std::array{0.0, shares[0], std::max(shares[0], largest)};
}

void read_damage(Table& table, ExposureInput& exposure) {
  const std::string key = "damage_curve";
  exposure.construction = static_cast<Construction>(table.choice("construction", construction_names, "masonry"));
  exposure.building_value = table.optional_number("building_value", range::not_negative);
  if (table.has_list(key)) {
    for (const auto [depth, share] : table.pairs(key, 2, "[[depth, share], ...]"))
      exposure.damage_curve.push_back({depth, share});
    exposure.damage_curve = checked_damage_curve(exposure.damage_curve, table.origin(key));
  } else if (table.has(key) && table.text(key).find('.') != std::string::npos) {
    exposure.damage_curve = read_damage_curve(CsvTable(geo::read_table(table.file(key), table.warnings())));
  } else {
    exposure.damage_region = table.choice(key, damage_region_names, damage_region_names.front());
  }
}

}  // namespace

std::optional<ExposureInput> read_exposure(Table& root) {
  if (!root.has("exposure")) return {};
  ExposureInput exposure;
  const Words keys{"population",    "buildings", "roads",        "places",       "warning",
                   "understanding", "evacuated", "construction", "damage_curve", "building_value"};
  root.table("exposure", keys, [&](Table& table) {
    exposure.population = read_layer(table, "population", {"field", "unit"}, [&](Table& inner) {
      if (inner.has("field")) exposure.population_field = inner.text("field");
      if (inner.has("unit"))
        exposure.density_area = std::array{0.0, 1e6, 1e4}[inner.choice("unit", {"people", "per_km2", "per_ha"})];
    });
    exposure.buildings = read_layer(table, "buildings", {"value", "occupants"}, [&](Table& inner) {
      if (inner.has("value")) exposure.value_field = inner.text("value");
      if (inner.has("occupants")) exposure.occupants_field = inner.text("occupants");
    });
    if (table.has("roads")) exposure.roads = read_shape(table, "roads", ShapeKind::line);
    if (table.has("places")) exposure.places = read_shape(table, "places", ShapeKind::point);
    if (!exposure.population && !exposure.buildings && !exposure.roads && !exposure.places)
      refuse(table.origin(), "it names nothing that could be flooded. Add population, buildings, roads or places.");
    read_warning(table, exposure);
    read_damage(table, exposure);
  });
  return exposure;
}

}  // namespace spate
