#include "output/summary.hpp"

#include <nlohmann/json.hpp>

#include "geo/raster.hpp"
#include "model/froehlich.hpp"
#include "output/result_names.hpp"
#include "output/text_file.hpp"
#include "spate/version.hpp"

namespace spate {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Budget, initial, final, inflow, outflow, relative_error)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SharingFigures, rebalances, imbalance, halo_bytes, peak_memory_bytes)

namespace {

using Json = nlohmann::ordered_json;

Json json_of(const Polyline& line) {
  Json points = Json::array();
  for (const Point& point : line) points.push_back({point.x, point.y});
  return points;
}

void add_places(Json& json, const Study& study) {
  const Model& model = study.model;
  json["gauges"] = json["sections"] = Json::array();
  for (const Gauge& gauge : model.gauges)
    json["gauges"].push_back({{"name", gauge.name}, {"point", json_of({model.grid.centre(gauge.cell)})[0]}});
  for (std::size_t index = 0; index < model.sections.size(); ++index)
    json["sections"].push_back({{"name", model.sections[index].name}, {"line", json_of(study.section_lines[index])}});
}

Json json_of(const DamFacts& dam, const Model& model, const std::vector<double>& failure_times, double end_time) {
  const double failure_time = dam.standing ? failure_times[*dam.standing] : 0;
  Json json{{"name", dam.input.name},     {"line", json_of(dam.line)},
            {"level_m", dam.input.level}, {"crest_m", dam.input.crest},
            {"volume_m3", dam.volume},    {"failed_at_s", failure_time <= end_time ? Json(failure_time) : Json()}};
  json["type"] = dam.input.is_levee ? "levee" : "embankment";
  if (dam.input.failure != Failure::breach || !dam.standing) return json;
  const Breach& breach = model.dams[*dam.standing].breach;
  json["breach"] = {{"bottom_level_m", breach.bottom},
                    {"bottom_width_m", breach.bottom_width},
                    {"side_slope", breach.side_slope},
                    {"duration_s", breach.duration},
                    {"from_froehlich_2008", estimated_keys(dam.input.breach)}};
  return json;
}

Json json_of(const SeriesFacts& facts) {
  const auto [unit, total_unit] = units_of(facts.measure);
  Json json{{"key", facts.key},   {"from_s", facts.first_time}, {"to_s", facts.last_time},
            {"peak", facts.peak}, {"peak_unit", unit},          {"peak_time_s", facts.peak_time}};
  if (facts.total) json.update({{"total", *facts.total}, {"total_unit", total_unit}});
  if (facts.file.empty()) return json;
  const SeriesSource& source = facts.source;
  json.update({{"file", facts.file},
               {"time", source.time_columns},
               {"column", source.column},
               {"unit", source.unit},
               {"rows", source.rows},
               {"gaps", source.gaps}});
  return json;
}

}  // namespace

std::string summary_text(const RunSummary& summary, const Scenario& scenario, const Study& study,
                         const std::vector<double>& failure_times, const std::string& failure,
                         const Provenance& provenance) {
  const Grid& grid = study.model.grid;
  Json json{
      {"format_version", result_format_version},
      {"spate_version", version()},
      {"title", scenario.title},
      {"status", !failure.empty()  ? "failed"
                 : summary.stopped ? "stopped"
                                   : "finished"},
      {"backend", summary.backend},
      {"device", summary.device},
      {"precision", name_of(scenario.numerics.precision)},
      {"threads", summary.threads},
      {"ranks", summary.ranks},
      {"sharing", nlohmann::json(summary.sharing)},
      {"grid",
       {{"columns", grid.columns},
        {"rows", grid.rows},
        {"cell_size_m", grid.cell_size},
        {"west", grid.west},
        {"north", grid.north},
        {"crs", geo::crs_name(grid)}}},
      {"cells", summary.cells},
      {"steps", summary.steps},
      {"cell_updates", summary.cell_updates},
      {"computed_share", static_cast<double>(summary.cell_updates) /
                             std::max(static_cast<double>(summary.cells) * static_cast<double>(summary.steps), 1.0)},
      {"simulated_seconds", summary.simulated_seconds},
      {"end_seconds", scenario.end_time},
      {"arrival_depth_m", study.model.arrival_depth},
      {"loop_seconds", summary.loop_seconds},
      {"wall_seconds", summary.wall_seconds},
      {"flooded_area_m2", summary.flooded_area},
      {"volume", nlohmann::json(summary.volume)},
      {"solute", nlohmann::json(summary.solute)},
      {"dams", Json::array()},
      {"warnings", summary.warnings}};
  for (const DamFacts& dam : study.dams)
    json["dams"].push_back(json_of(dam, study.model, failure_times, summary.simulated_seconds));
  add_places(json, study);
  json["series"] = Json::array();
  for (const SeriesFacts& facts : scenario.series) json["series"].push_back(json_of(facts));
  for (const auto& [path, checksum] : provenance.files)
    json["inputs"].push_back({{"path", path}, {"sha256", checksum}});
  json["model_sha256"] = provenance.model;
  if (!failure.empty()) json["failure"] = failure;
  // A path need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Provenance read_provenance(const std::filesystem::path& folder) {
  try {
    const auto json = nlohmann::json::parse(read_if_there(folder / result_file::summary));
    Provenance provenance{.model = json.value("model_sha256", Provenance{}.model)};
    for (const nlohmann::json& input : json.at("inputs")) provenance.files[input.at("path")] = input.at("sha256");
    return provenance;
  } catch (const nlohmann::json::exception&) {
    return {};
  }
}

std::optional<RunSummary> read_finished_summary(const std::filesystem::path& folder) {
  try {
    const auto json = nlohmann::json::parse(read_if_there(folder / result_file::summary));
    if (json.at("status") != "finished") return std::nullopt;
    return RunSummary{folder,
                      json.at("backend"),
                      json.at("device"),
                      json.at("threads"),
                      json.at("cells"),
                      json.at("steps"),
                      json.at("cell_updates"),
                      json.at("simulated_seconds"),
                      json.at("loop_seconds"),
                      json.at("wall_seconds"),
                      json.at("flooded_area_m2"),
                      json.at("volume"),
                      json.at("solute"),
                      json.at("warnings"),
                      false,
                      json.at("ranks"),
                      json.value("sharing", SharingFigures{})};
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace spate
