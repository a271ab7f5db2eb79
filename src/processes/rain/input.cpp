#include "processes/rain/input.hpp"

#include "core/time_zones.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

bool names_rasters(const Table& table) {
  std::string name = table.first_path("rate");
  if (name.empty() || name.starts_with("/vsi") || name.find("://") != std::string::npos) return false;
  if (table.has_list("rate") || name.starts_with("NETCDF:")) return true;
  const std::filesystem::path folder = std::filesystem::absolute(table.scenario().path).parent_path();
  std::error_code error;
  if (!std::filesystem::exists(folder / name, error)) std::ranges::replace(name, '\\', '/');
  return geo::holds_rasters((folder / name).lexically_normal());
}

void read_map_keys(Table& keys, geo::RainRequest& request, RainInput& input) {
  request.files = keys.files("file");
  for (const auto& [key, text] : {std::pair{"variable", &request.variable},
                                  {"unit", &request.unit},
                                  {"crs", &request.crs},
                                  {"zone", &request.zone}}) {
    if (keys.has(key)) *text = keys.text(key);
  }
  if (keys.has("zone") && !TimeZone::named(request.zone)) {
    refuse(keys.origin("zone"),
           R"(the time zone '{}' is unknown, or more than one place has it. Write such as "-06:00" or "Asia/Kolkata".)",
           request.zone);
  }
  if (keys.has("kind")) request.kind = static_cast<RainKind>(keys.choice("kind", rain_kind_names));
  if (keys.has("time")) request.times = static_cast<geo::RainTimes>(keys.choice("time", {"file", "name", "order"}));
  if (keys.has("stamp")) request.stamp = static_cast<geo::RainStamp>(keys.choice("stamp", {"end", "start", "middle"}));
  if (keys.has("interval")) request.interval = keys.is_auto("interval") ? 0 : keys.time("interval", {1e-3, 1e10});
  if (keys.has("reset")) request.reset = keys.time("reset", {1, 1e10});
  if (keys.has("missing")) request.missing = keys.numbers("missing");
  input.gaps_are_dry = keys.has("gaps") && keys.choice("gaps", {"dry"}) == 0;
}

void read_rain_maps(Table& table, RainInput& input) {
  ScenarioBase& scenario = table.scenario();
  geo::RainRequest request{
      .start_date = scenario.start_date, .start_lacks_zone = scenario.start_lacks_zone, .end_time = scenario.end_time};
  if (table.has_table("rate")) {
    table.table(
        "rate",
        {"file", "variable", "unit", "kind", "time", "zone", "stamp", "interval", "reset", "missing", "gaps", "crs"},
        [&](Table& keys) { read_map_keys(keys, request, input); });
  } else {
    request.files = table.files("rate");
  }
  input.rain_files = geo::open_rain_files(request, table.warnings());
  if (input.rain_files->start_date) scenario.start_date = input.rain_files->start_date;
}

void read_soil(Table& table, RainInput& input) {
  if (table.choice("model", {"green_ampt", "curve_number"}) == 0) {
    input.infiltration_input = read_field(table, "conductivity", range::rain);
    input.suction_input = read_field(table, "suction", {0, 3});  // which refuses centimetres, even of sand
    input.deficit_input = read_field(table, "deficit", {0, 1});
    return;
  }
  input.curve_number_input = read_field(table, "number", {1, 100});
  if (!table.scenario().has_rain)
    refuse(table.origin("model"),
           R"(a curve number acts on rain alone, and there is none. Add rain.rate, or use "green_ampt".)");
}

}  // namespace

RainInput read_rain_input(Table& root) {
  RainInput input;
  if (root.has("rain")) {
    root.table("rain", {"rate", "infiltration"}, [&](Table& table) {
      if (names_rasters(table)) {
        read_rain_maps(table, input);
      } else if (table.has("rate") || !table.has("infiltration")) {
        input.rain_input = read_series(table, "rate", Measure::rain);
      }
      const FieldInput infiltration = read_field(table, "infiltration", range::rain, 0);
      if (infiltration.raster || infiltration.value > 0) input.infiltration_input = infiltration;
    });
  }
  root.scenario().has_rain = !input.rain_input.empty() || input.rain_files;
  if (!root.has("infiltration")) return input;
  if (input.infiltration_input)
    refuse(input.infiltration_input->origin, "[infiltration] gives the losses too. Keep one of the two.");
  root.table("infiltration", {"model", "conductivity", "suction", "deficit", "number"},
             [&](Table& table) { read_soil(table, input); });
  return input;
}

}  // namespace spate
