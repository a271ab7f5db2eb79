#include "run/closing.hpp"

#include "consequences/assess.hpp"
#include "io/files/text_file.hpp"
#include "io/gis/basemap.hpp"
#include "report/report.hpp"

namespace spate {
namespace {

std::map<std::string, std::string> reported_values(const std::string& as_run) {
  std::map<std::string, std::string> values = values_in(as_run);
  std::erase_if(values, [](const auto& entry) { return !is_only_reported(entry.first); });
  return values;
}

nlohmann::ordered_json stored_summary(const std::filesystem::path& folder) {
  return nlohmann::ordered_json::parse(read_if_there(folder / result_file::summary));
}

}  // namespace

Words check_reported_inputs(const Scenario& scenario, const Grid& grid, Warnings& warnings) {
  if (scenario.presentation.basemap) std::ignore = geo::Basemap(*scenario.presentation.basemap, grid, warnings);
  return scenario.exposure ? check_exposure(*scenario.exposure, grid, warnings) : Words();
}

void write_closing(ResultFolder& folder, const Scenario& scenario, nlohmann::ordered_json summary, Products products,
                   Warnings& warnings) {
  std::exception_ptr refusal;
  if (scenario.exposure && summary["status"] == "finished") {
    Warnings own;
    try {
      nlohmann::ordered_json found =
          assess_consequences(folder, *scenario.exposure, summary, products == Products::all, own);
      found["warnings"] = own.texts();
      summary["consequences"] = std::move(found);
    } catch (const InputError&) {
      refusal = std::current_exception();  // a file has changed during the run, whose maps are still good
    }
    for (const std::string& text : own.texts()) summary["warnings"].push_back(text);
    warnings.add_all(own);
  }
  folder.write_text(result_file::summary, text_of(summary));
  if (products == Products::all) report::write_for_run(folder, warnings);
  if (refusal) std::rethrow_exception(refusal);
}

bool is_closing_current(const std::filesystem::path& folder, const Scenario& scenario, const InputChecksums& files) {
  if (reported_values(read_if_there(folder / result_file::scenario)) != reported_values(scenario.as_run)) return false;
  if (!scenario.exposure && !scenario.presentation.basemap) return true;
  const InputChecksums before = read_provenance(folder).files;
  const auto is_same = [&](const auto& file) {
    return file.first.ends_with(".toml") || (before.contains(file.first) && before.at(file.first) == file.second);
  };
  return std::ranges::all_of(files, is_same) &&
         stored_summary(folder).contains("consequences") == scenario.exposure.has_value();
}

void write_closing_again(ResultFolder& folder, const Scenario& scenario, const Provenance& provenance,
                         Products products, Warnings& warnings) {
  nlohmann::ordered_json summary = stored_summary(folder.path());
  if (summary.contains("consequences")) {
    nlohmann::ordered_json& all = summary["warnings"];
    for (const nlohmann::ordered_json& text : summary["consequences"]["warnings"])
      all.erase(std::remove(all.begin(), all.end(), text), all.end());
    summary.erase("consequences");
  }
  summary["inputs"] = inputs_of(provenance);
  const FileNames outdated{result_file::report, result_file::printed_report, result_file::places,
                           result_file::consequences};
  folder.require_replaceable(outdated);
  folder.require_replaceable({result_file::summary, result_file::scenario});
  // In this order, a closing that is cut off shows as not current.
  folder.write_text(result_file::summary, text_of(summary));
  folder.remove(outdated);
  folder.write_text(result_file::scenario, scenario.as_run);
  write_closing(folder, scenario, std::move(summary), products, warnings);
}

void require_maps_for_exposure(const std::filesystem::path& folder, const Scenario& scenario) {
  std::map<std::string, std::string> stored = values_in(read_if_there(folder / result_file::scenario));
  if (!scenario.exposure || stored.empty() || stored.contains("exposure.warning")) return;
  for (const Quantity map : maps_for_consequences) {
    if (stored["output.maps"].find(map) == std::string::npos &&
        !std::filesystem::exists(folder / map_name(kind_of(map))))
      refuse(folder.string(),
             "[exposure] is new, and this run did not track the map {} that it needs. Start again with --overwrite.",
             map);
  }
}

}  // namespace spate
