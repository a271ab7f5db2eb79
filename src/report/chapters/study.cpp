#include "report/chapters/study.hpp"

#include "core/text.hpp"

namespace spate::report {
namespace {

std::size_t studied_dam(const RunFacts& run, const Json& study) {
  const Json& dams = run.summary["dams"];
  return std::find_if(dams.begin(), dams.end(), [&](const Json& dam) { return dam["name"] == study["study"]["dam"]; }) -
         dams.begin();
}

/// Where the increment falls below the threat for good, by the rule of 2 ft.
std::string reach_of_threat(const LongProfile& with, const LongProfile& without, double threat, const Units& units) {
  if (with.distances.empty() || with.distances.size() != without.distances.size()) return "";
  const auto added = [&](std::size_t index) {
    return with.levels[index] - (is_nodata(without.levels[index]) ? with.beds[index] : without.levels[index]);
  };
  std::size_t beyond = with.distances.size();
  while (beyond > 0 && !(added(beyond - 1) >= threat)) --beyond;
  // The last few cells show the boundary more than the valley.
  if (beyond + 3 + with.distances.size() / 50 >= with.distances.size())
    return fmt::format(
        "The failure still adds {} near the end of the flood's path, {} below the dam. So its threat reaches beyond "
        "this study, unless the flood itself ends there.",
        units.length.amount(added(std::max<std::size_t>(beyond, 1) - 1), 2), units.distance(with.distances.back()));
  return fmt::format(
      "From {} below the dam on, the failure adds less than that along the valley, and by that rule the study could "
      "end there.",
      units.distance(with.distances[beyond]));
}

Listing flood_day_places(const Json& places, const RunFacts& run, const Units& units) {
  const Unit far = units.distance_unit(1e6);
  const Unit& length = units.length;
  Listing table{{"Place", far.title("From the dam"), "Failure's wave arrives", "Peak at", length.title("Level"),
                 length.title("Depth"), length.title("Depth in the flood alone"), length.title("Added"),
                 units.discharge.title("Valley's peak flow")}};
  for (const Json& place : places) {
    const double wave = number_at(place, "flood_day_wave_arrival_s");
    const double distance = number_at(place, "flood_day_distance_m");
    const bool is_wet = !std::isnan(number_at(place, "flood_day_max_level_m"));
    const auto depth = [&](const char* key) {
      return length.number(is_wet ? std::round(100 * number_at(place, key)) / 100 : NAN);
    };
    table.rows.push_back({text_at(place, "name"), far.number(distance),
                          !place.contains("max_depth_m") ? "outside the model"
                          : !std::isnan(wave)            ? duration(wave)
                          : is_wet                       ? "no clear wave"
                                                         : "not reached",
                          duration(number_at(place, "flood_day_peak_time_s")),
                          units.level(number_at(place, "flood_day_max_level_m")), depth("flood_day_max_depth_m"),
                          depth("intact_max_depth_m"), depth("incremental_depth_m"),
                          units.discharge.number(run.peak_discharge_at(distance), 2)});
  }
  return table;
}

using Format = std::function<std::string(double)>;

Listing sampled_figures(const Json& samples, const Units& units) {
  Listing table{{"", "10th percentile", "Median", "90th percentile"}};
  const auto add = [&](const std::string& name, const Json& band, const Format& format) {
    if (band.is_object()) table.rows.push_back({name, format(band["p10"]), format(band["p50"]), format(band["p90"])});
  };
  add("Mean width of the breach", part_at(samples, "mean_width_m"),
      [&](double value) { return units.length.amount(value); });
  add("Formation time", part_at(samples, "duration_s"), duration);
  add("Peak outflow", part_at(samples, "peak_discharge_m3_s"),
      [&](double value) { return units.discharge.amount(value); });
  add("Flooded land", part_at(samples, "newly_flooded_area_m2"), [&](double value) { return units.area(value); });
  add("People at risk", part_at(samples, "people_at_risk"), head_count);
  for (const Json& within : part_at(samples, "people_within")) {
    if (within["people"]["p90"] > 0 && within["people"]["p10"] < 0.999 * samples["people_at_risk"]["p10"].get<double>())
      add("Of those, reached within " + duration(within["time_s"]), within["people"], head_count);
  }
  add("Loss of life, Graham's best figure", part_at(samples, "life_loss_graham"), head_count);
  add("Loss of life, Jonkman's best figure", part_at(samples, "life_loss_jonkman"), head_count);
  add("Buildings flooded", part_at(samples, "buildings_flooded"), head_count);
  return table;
}

Listing sampled_places(const Json& places, const Units& units) {
  Listing table{{"Place", "Reached in", "Wave arrives: median (10th to 90th)",
                 units.length.title("Depth") + ": median (10th to 90th)"}};
  const auto band = [](const Json& values, const Format& format) {
    return fmt::format("{} ({} to {})", format(values["p50"]), format(values["p10"]), format(values["p90"]));
  };
  for (const Json& place : places)
    table.rows.push_back({text_at(place, "name"), format_number(100 * number_at(place, "probability"), 2) + " %",
                          band(place["wave_arrival_s"], duration),
                          band(place["max_depth_m"], [&](double value) { return units.length.number(value, 2); })});
  return table;
}

draw::Chart band_chart(const Curve& low, const Curve& middle, const Curve& high, const Units& units) {
  Curve ring = high;
  ring.x.insert(ring.x.end(), low.x.rbegin(), low.x.rend());
  ring.y.insert(ring.y.end(), low.y.rbegin(), low.y.rend());
  draw::Chart chart =
      chart_of(middle.name.substr(middle.name.find(' ') + 1), {&ring, &middle}, {"10th to 90th percentile", "Median"},
               "Time", time_unit, "Discharge", [&](double /*most*/) { return units.discharge; });
  chart.traces[0].kind = draw::Trace::ring;
  chart.traces[0].pen = {{175, 210, 235}};
  chart.traces[1].pen = draw::pen_number(0);
  return chart;
}

Listing variants_table(const Json& study, const Units& units) {
  Listing table{{"The sunny day, with", "Peak outflow", "Flooded land", "People at risk", "Complete"}};
  const auto add = [&](const std::string& name, const Json& run) {
    table.rows.push_back({name, units.discharge.amount(number_at(run, "peak_discharge_m3_s")),
                          units.area(number_at(run, "newly_flooded_area_m2")),
                          head_count(number_at(part_at(run, "consequences"), "people_at_risk")),
                          run["complete"] == true ? "yes" : "NO"});
  };
  add("the scenario's values", study["runs"]["sunny-day"]);
  for (const Json& variant : study["variants"]) add(text_at(variant, "settings"), variant);
  return table;
}

}  // namespace

Chapter scenarios_chapter(const Subject& subject, const Json& study) {
  const Units& units = subject.units;
  const std::map<std::string, std::string> triggers{{"highest_level", "at the reservoir's highest level"},
                                                    {"trigger_level", "at its trigger level"},
                                                    {"start", "at the scenario's time"}};
  Listing table{{"Scenario", units.length.title("Level at the start"), "Peak inflow",
                 units.length.title("Highest level"), "The dam fails", "Peak outflow", "Flooded land"},
                {},
                "lrrrlrr"};
  for (const RunFacts& run : subject.runs) {
    const std::size_t index = studied_dam(run, study);
    if (index == run.summary["dams"].size()) continue;
    const Json& dam = run.summary["dams"][index];
    const std::string key = fmt::format("dam.{}.inflow", index);
    double inflow = parse_number(run.setting(key)).value_or(0);
    for (const Json& series : run.summary["series"]) inflow = series["key"] == key ? number_at(series, "peak") : inflow;
    const std::vector<double>& levels = run.curves.at("reservoirs").at(index).y;
    const double failure = number_at(dam, "failed_at_s");
    table.rows.push_back({run.name, units.level(levels.empty() ? number_at(dam, "level_m") : levels[0]),
                          units.discharge.amount(inflow), units.level(levels.empty() ? NAN : std::ranges::max(levels)),
                          std::isnan(failure) ? "no"
                          : &run == subject.runs.data()
                              ? "at the start"
                              : fmt::format("{}, after {}", triggers.at(study["study"]["trigger"]), duration(failure)),
                          units.discharge.amount(number_at(dam, "peak")),
                          units.area(number_at(run.summary, "newly_flooded_area_m2"))});
  }
  return {
      "Scenarios",
      {table, note(subject.is_comparison()
                       ? "The flood enters the reservoir, and is the same with and without the failure. The time of "
                         "the highest level is found by routing it through a level pool."
                       : "No failure in a flood was studied. For that, give the reservoir's inflow as study.flood.")}};
}

Chapter increment_chapter(const Subject& subject, const Json& study) {
  if (!study.contains("increment")) return {};
  const Json& increment = study["increment"];
  const Units& units = subject.units;
  const RunFacts& with = subject.runs.at(1);
  const double threat = number_at(increment, "threatening_depth_m");
  Chapter chapter{
      "What the failure adds to the flood",
      {Paragraph{fmt::format("The failure floods {} more. On {} it adds a depth of {} or more. Less than that is "
                             "commonly taken to add no threat, though the speed must be weighed too. {}",
                             units.area(number_at(increment, "flooded_area_m2")),
                             units.area(number_at(increment, "threatened_area_m2")), units.length.amount(threat, 2),
                             reach_of_threat(with.profile, subject.runs.at(2).profile, threat, units))}}};
  if (!increment.contains("places")) return chapter;
  chapter.parts.emplace_back(flood_day_places(increment["places"], with, units));
  chapter.parts.emplace_back(
      note(fmt::format("Times are from the start of the failure. Its wave has arrived when the water stands {} above "
                       "that of the flood alone, which may have flooded the place long before.",
                       units.length.amount(number_at(with.summary, "arrival_rise_m"), 2))));
  return chapter;
}

Chapter uncertainty_chapter(const Subject& subject, const Json& study, const std::array<std::vector<Curve>, 3>& bands) {
  Chapter chapter{"How sure this is"};
  if (study.contains("samples")) {
    const Json& samples = study["samples"];
    chapter.parts.emplace_back(Paragraph{fmt::format(
        "The {} was run with {} other breaches. Their mean width and their formation time scatter about the scenario's "
        "as past failures do about Froehlich's regressions (Wahl 2004): "
        "by factors of up to 2.5 and 4.6. They are stratified, with the seed {}, and none is wider than the dam. The "
        "roughness, the terrain and the reservoir are the same in all, so the true uncertainty is larger.{}",
        samples["of"] == "sunny-day" ? "sunny day" : "flood day", number_at(samples, "count"),
        format_number(number_at(samples, "seed"), 14),
        number_at(samples, "count") < 20 ? " So few samples give only rough percentiles." : "")});
    chapter.parts.emplace_back(sampled_figures(samples, subject.units));
    if (!part_at(samples, "places").empty())
      chapter.parts.insert(chapter.parts.end(), {sampled_places(samples["places"], subject.units),
                                                 note("Times and depths are of those samples that reach the place.")});
    Charts charts;
    for (std::size_t line = 0; line < bands[0].size(); ++line)
      charts.shown.push_back(band_chart(bands[0][line], bands[1].at(line), bands[2].at(line), subject.units));
    chapter.parts.insert(
        chapter.parts.end(),
        {charts, note("The bands are percentiles at each time, and no hydrograph of any one breach.")});
  }
  if (study.contains("variants")) chapter.parts.emplace_back(variants_table(study, subject.units));
  if (chapter.parts.empty())
    chapter.parts.emplace_back(Paragraph{
        "The sensitivity to the breach was not tested. For that, set study.samples; for any other key, add --vary."});
  return chapter;
}

}  // namespace spate::report
