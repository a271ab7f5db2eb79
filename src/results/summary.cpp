#include "results/summary.hpp"

#include <nlohmann/json.hpp>

#include "io/files/text_file.hpp"
#include "io/gis/raster.hpp"
#include "results/result_names.hpp"
#include "solver/spin_up.hpp"
#include "spate/version.hpp"

namespace spate {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Budget, initial, final, inflow, outflow, relative_error)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SharingFigures, rebalances, imbalance, halo_bytes, peak_memory_bytes)

namespace {

using Json = nlohmann::ordered_json;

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
  if (source.are_maps) json["maps"] = true;
  return json;
}

}  // namespace

Json summary_of(const RunSummary& summary, const Scenario& scenario, const Model& model, const Outcome& outcome,
                const std::string& failure, const Provenance& provenance) {
  const Grid& grid = model.grid;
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
      {"end_seconds", !model.ends_by_itself ? Json(model.end_time)
                      : summary.stopped     ? Json()
                                            : Json(summary.simulated_seconds)},
      {"complete", summary.complete},
      {"arrival_depth_m", model.arrival_depth},
      {"arrival_rise_m", model.arrival_rise},
      {"loop_seconds", summary.loop_seconds},
      {"wall_seconds", summary.wall_seconds},
      {"flooded_area_m2", summary.flooded_area},
      {"newly_flooded_area_m2", summary.newly_flooded_area},
      {"volume", nlohmann::json(summary.volume)},
      {"solute", nlohmann::json(summary.solute)},
      {"warnings", summary.warnings}};
  if (outcome.records.contains(spin_up_record)) json["spin_up_seconds"] = outcome.records.at(spin_up_record)[0];
  if (model.subgrid) json["grid"]["pixel_size_m"] = model.as_mapped().grid.cell_size;
  for (const Process* process : model.as_mapped().processes()) process->summarise(outcome, json);
  json["series"] = Json::array();
  for (const SeriesFacts& facts : series_read(scenario, model)) json["series"].push_back(json_of(facts));
  json["inputs"] = inputs_of(provenance);
  json["model_sha256"] = provenance.model;
  if (!failure.empty()) json["failure"] = failure;
  return json;
}

Json inputs_of(const Provenance& provenance) {
  Json inputs = Json::array();
  for (const auto& [path, checksum] : provenance.files) inputs.push_back({{"path", path}, {"sha256", checksum}});
  return inputs;
}

// A path need not be UTF-8.
std::string text_of(const Json& summary) { return summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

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
                      json.value("sharing", SharingFigures{}),
                      json.value("newly_flooded_area_m2", 0.0),
                      json.value("complete", false)};
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace spate
