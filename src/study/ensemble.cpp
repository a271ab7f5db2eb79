#include "study/ensemble.hpp"

#include "io/files/text_file.hpp"
#include "report/run_tables.hpp"
#include "report/stored_run.hpp"
#include "results/flood_path.hpp"
#include "study/percentiles.hpp"

namespace spate {
namespace {

using report::Json;
using report::number_at;
using report::part_at;

nlohmann::ordered_json band_of(std::vector<float> values) {
  const Percentiles found = percentiles_of(values);
  return {{"p10", found[0]}, {"p50", found[1]}, {"p90", found[2]}};
}

/// The columns of samples.csv, but for the first.
std::vector<std::pair<std::string, double>> figures_of(const Json& summary, std::size_t dam_index,
                                                       const BreachSample& sample) {
  const Json& dam = summary["dams"][dam_index];
  const Json& breach = part_at(dam, "breach");
  const Json& found = part_at(summary, "consequences");
  return {{"width_factor", sample.width_factor},
          {"duration_factor", sample.duration_factor},
          {"bottom_width_m", number_at(breach, "bottom_width_m")},
          {"side_slope", number_at(breach, "side_slope")},
          {"mean_width_m",
           number_at(breach, "bottom_width_m") +
               number_at(breach, "side_slope") * (number_at(dam, "crest_m") - number_at(breach, "bottom_level_m"))},
          {"duration_s", number_at(breach, "duration_s")},
          {"peak_discharge_m3_s", number_at(dam, "peak_discharge_m3_s")},
          {"flooded_area_m2", number_at(summary, "flooded_area_m2")},
          {"newly_flooded_area_m2", number_at(summary, "newly_flooded_area_m2")},
          {"people_at_risk", number_at(found, "people_at_risk")},
          {"life_loss_graham", number_at(part_at(part_at(found, "life_loss"), "graham"), "best")},
          {"life_loss_jonkman", number_at(part_at(part_at(found, "life_loss"), "jonkman"), "best")},
          {"buildings_flooded", number_at(found, "buildings_flooded")},
          {"damage", number_at(found, "damage")},
          {"complete", summary["complete"] == true ? 1 : 0}};
}

/// One line at a time, at 240 times up to `end`. A run that has ended keeps its last discharge.
std::string bands_text(const std::vector<std::filesystem::path>& runs, const Json& first, double end) {
  constexpr std::size_t times = 241, most_lines = 12;
  std::string text = "time_s,line,discharge_p10_m3_s,discharge_p50_m3_s,discharge_p90_m3_s\n";
  // Closer at first, where the peak is.
  const double start = first_failure(first);
  const auto time_at = [&](std::size_t row) {
    return start + (end - start) * std::pow(static_cast<double>(row) / (times - 1), 1.5);
  };
  for (const std::string kind : {"dam", "section"}) {
    const std::size_t lines = std::min(first[kind + "s"].size(), most_lines);
    const std::size_t at_once = std::max<std::size_t>(500'000 / (times * runs.size()), 1);
    for (std::size_t from = 0; from < lines; from += at_once) {
      std::vector<std::vector<float>> values(std::min(at_once, lines - from) * times);
      for (const std::filesystem::path& run : runs) {
        const Json summary = report::read_summary(run);
        const std::vector<report::Curve> curves = report::RunTables(run, summary).of_each(kind, "discharge_m3_s");
        for (std::size_t line = 0; line < values.size() / times; ++line) {
          const Series series = curves[from + line].as_series();
          for (std::size_t row = 0; row < times; ++row)
            values[line * times + row].push_back(static_cast<float>(view(series).at(time_at(row))));
        }
      }
      for (std::size_t index = 0; index < values.size(); ++index)
        text += fmt::format("{:.7g},{},{:.7g}\n", time_at(index % times),
                            csv_text(kind + " " + first[kind + "s"][from + index / times]["name"].get<std::string>()),
                            fmt::join(percentiles_of(values[index]), ","));
    }
  }
  return text;
}

/// By the place's name and point, and in the order of the first sample's.
class PlaceTally {
 public:
  void add(const Json& summary) {
    for (const Json& place : part_at(part_at(summary, "consequences"), "places")) {
      const auto [entry, is_new] = indices_.try_emplace(Json{place["name"], place["point"]}.dump(), places_.size());
      if (is_new) places_.push_back({place});
      if (const double time = number_at(place, "wave_arrival_s"); !std::isnan(time)) {
        places_[entry->second].arrivals.push_back(static_cast<float>(time - first_failure(summary)));
        places_[entry->second].depths.push_back(static_cast<float>(number_at(place, "max_depth_m")));
      }
    }
  }

  [[nodiscard]] nlohmann::ordered_json list(std::size_t samples) const {
    nlohmann::ordered_json found = nlohmann::ordered_json::array();
    for (const auto& [place, arrivals, depths] : places_) {
      if (!arrivals.empty())
        found.push_back({{"name", place["name"]},
                         {"probability", static_cast<double>(arrivals.size()) / static_cast<double>(samples)},
                         {"wave_arrival_s", band_of(arrivals)},
                         {"max_depth_m", band_of(depths)}});
    }
    return found;
  }

 private:
  struct Entry {
    Json place;
    std::vector<float> arrivals, depths;
  };

  std::map<std::string, std::size_t> indices_;
  std::vector<Entry> places_;
};

}  // namespace

nlohmann::ordered_json write_ensemble(ResultFolder& folder, const StudyPlan& plan, Warnings& warnings) {
  std::vector<std::filesystem::path> runs;
  std::string table;
  std::map<std::string, std::vector<float>> columns;
  std::map<double, std::vector<float>> people_within;
  std::vector<float> ends;
  PlaceTally places;
  for (std::size_t index = 0; index < plan.samples.size(); ++index) {
    const Json summary = report::read_summary(runs.emplace_back(folder.path() / sample_name(index)));
    std::string header = "sample";
    std::string row = std::to_string(index);
    for (const auto& [name, value] : figures_of(summary, plan.dam, plan.samples[index])) {
      header += "," + name;
      row += std::isnan(value) ? "," : fmt::format(",{:.9g}", value);
      if (!std::isnan(value)) columns[name].push_back(static_cast<float>(value));
    }
    if (index == 0) table += header + "\n";
    table += row + "\n";
    double reached = 0;
    for (const Json& band : part_at(part_at(summary, "consequences"), "people_by_arrival")) {
      reached += number_at(band, "people");
      if (number_at(band, "to_s") > 0) people_within[band["to_s"]].push_back(static_cast<float>(reached));
    }
    ends.push_back(summary["simulated_seconds"]);
    places.add(summary);
  }
  folder.write_text(result_file::samples, table);
  folder.write_text(result_file::bands, bands_text(runs, report::read_summary(runs[0]), percentiles_of(ends)[1]));
  write_percentile_maps(folder, runs);

  const auto incomplete = std::ranges::count(columns.extract("complete").mapped(), 0.0F);
  if (incomplete > 0)
    warnings.add(
        "study.samples",
        R"({} of the {} samples ended before their flood did, so the bands are too low. Set a later time.end, or "auto".)",
        incomplete, runs.size());
  nlohmann::ordered_json found{{"count", runs.size()},
                               {"seed", plan.input.seed},
                               {"of", plan.input.samples_flood_day ? result_file::flood_day : result_file::sunny_day},
                               {"incomplete", incomplete}};
  for (const auto& [name, values] : columns) found[name] = band_of(values);
  for (const auto& [time, values] : people_within)
    found["people_within"].push_back({{"time_s", time}, {"people", band_of(values)}});
  // On the flood day the river is there before the wave.
  if (!plan.input.samples_flood_day) found["places"] = places.list(runs.size());
  return found;
}

}  // namespace spate
