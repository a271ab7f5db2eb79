// `spate study`.
#include "io/files/text_file.hpp"
#include "report/report.hpp"
#include "report/stored_run.hpp"
#include "results/summary.hpp"
#include "spate/version.hpp"
#include "study/campaign.hpp"
#include "study/ensemble.hpp"
#include "study/increments.hpp"

namespace spate {
namespace {

nlohmann::ordered_json outcome_of(const std::filesystem::path& run, std::size_t dam) {
  const report::Json summary = report::read_summary(run);
  nlohmann::ordered_json outcome;
  for (const char* key : {"complete", "flooded_area_m2", "newly_flooded_area_m2"}) outcome[key] = summary[key];
  for (const char* key : {"failed_at_s", "peak_discharge_m3_s"}) outcome[key] = summary["dams"][dam][key];
  for (const char* key :
       {"people_at_risk", "life_loss", "buildings_flooded", "buildings_collapsed", "road_flooded_m", "damage"}) {
    if (summary.contains("consequences")) outcome["consequences"][key] = summary["consequences"][key];
  }
  return outcome;
}

void sum_up_study(ResultFolder& folder, const StudyPlan& plan, Warnings of_study, Warnings& warnings) {
  const std::filesystem::path sunny = folder.path() / result_file::sunny_day;
  const report::Json first = report::read_summary(sunny);
  nlohmann::ordered_json summary{{"format_version", result_format_version},
                                 {"spate_version", version()},
                                 {"title", first["title"]},
                                 {"status", "finished"},
                                 {"study", {{"dam", first["dams"][plan.dam]["name"]}, {"trigger", plan.trigger}}}};
  for (const std::string name : {result_file::sunny_day, result_file::flood_day, result_file::flood_day_intact}) {
    if (name == result_file::sunny_day || !plan.trigger.empty())
      summary["runs"][name] = outcome_of(folder.path() / name, plan.dam);
  }
  for (const Member& variant : plan.variants) {
    summary["variants"].push_back(outcome_of(folder.path() / variant.name, plan.dam));
    summary["variants"].back().update({{"folder", variant.name}, {"settings", variant.label}});
  }
  if (!plan.trigger.empty()) summary["increment"] = write_increments(folder, plan);
  if (plan.trigger.empty() && std::filesystem::exists(sunny / result_file::places))
    folder.write_text(result_file::places, read_if_there(sunny / result_file::places));
  Warnings of_samples;
  if (!plan.samples.empty()) summary["samples"] = write_ensemble(folder, plan, of_samples);
  of_study.add_all(of_samples);
  warnings.add_all(of_samples);
  summary["warnings"] = of_study.texts();
  folder.write_text(result_file::summary, text_of(summary));
  report::write_for_study(folder, warnings);
}

}  // namespace

SweepSummary run_study(const SweepOptions& options, Ranks& ranks) {
  Warnings of_plan;
  const StudyPlan plan = plan_study(options, of_plan);
  if (ranks.is_root() && options.run.on_warning) std::ranges::for_each(of_plan.texts(), options.run.on_warning);
  const auto sum_up = [&](ResultFolder& folder, Warnings& warnings) { sum_up_study(folder, plan, of_plan, warnings); };
  return run_campaign(options, {"study", plan.members, names_of_study, {member_name(0)}, sum_up, nullptr}, ranks);
}

}  // namespace spate
