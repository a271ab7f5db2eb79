// What a reader sees first.
#include "core/text.hpp"
#include "report/chapters.hpp"

namespace spate::report {
namespace {

void add_alerts(Document& document, const RunFacts& run) {
  const Json& summary = run.summary;
  const std::string name = run.name.empty() ? "This run" : "The run " + run.name;
  const std::string span = duration(number_at(summary, "simulated_seconds"));
  const std::string reached =
      span + (number_at(summary, "end_seconds") > 0 ? " of " + duration(number_at(summary, "end_seconds")) : "");
  const auto alert = [&](const std::string& what, const std::string& more) {
    document.alerts.push_back(
        {fmt::format("{} {}. Its maps and figures are incomplete, and may understate the flood. {}", name, what, more),
         Paragraph::alert});
  };
  if (summary["status"] == "stopped") alert("was stopped after " + reached, "Go on with --resume.");
  if (summary["status"] == "failed") alert("failed after " + reached, text_at(summary, "failure"));
  if (summary["status"] == "finished" && !summary.value("complete", true))
    alert(fmt::format("ended after {}, while its flood was still spreading or rising", span), "");
  for (const Json& dam : part_at(summary, "dams")) {
    if (summary["status"] == "finished" && dam.value("failure", "none") != "none" &&
        std::isnan(number_at(dam, "failed_at_s")))
      document.alerts.push_back({fmt::format("{} ended before the dam '{}' failed. It does not show that failure.",
                                             name, text_at(dam, "name")),
                                 Paragraph::alert});
  }
  if (summary.contains("left_out"))
    document.alerts.push_back({fmt::format("{} is too large for a page: {} are only in its files.", name,
                                           fmt::join(summary["left_out"].get<Words>(), " and ")),
                               Paragraph::caution});
}

/// Of the dam with the highest peak, or without dams of such a section.
std::vector<KeyFigure> key_figures(const Json& summary, const Units& units) {
  const auto highest = [&](const char* kind) {
    Json found = Json::object();
    for (const Json& place : part_at(summary, kind)) {
      if (place.contains("peak") && !(std::abs(number_at(place, "peak")) <= std::abs(number_at(found, "peak"))))
        found = place;
    }
    return found;
  };
  const bool of_section = highest("dams").empty() && !highest("sections").empty();
  const Json place = highest(of_section ? "sections" : "dams");
  const std::string named = of_section || part_at(summary, "dams").size() > 1 ? ", " + text_at(place, "name") : "";
  return {{"Flooded area", units.area(number_at(summary, "flooded_area_m2"))},
          {"Area with D above " + units.length.amount(2, 2), units.area(number_at(summary, "area_above_2_m"))},
          {(of_section ? "Peak discharge" : "Peak outflow") + named, units.discharge.amount(number_at(place, "peak"))},
          {(of_section ? "Volume passed" : "Volume released") + named, units.volume(number_at(place, "passed_m3"))}};
}

Listing compared_figures(const Subject& subject) {
  Listing table{{"Run", "Cells", "Flooded land"}};
  for (const KeyFigure& figure : key_figures(subject.runs[0].summary, subject.units))
    table.headers.push_back(figure.name);
  for (const RunFacts& run : subject.runs) {
    Words row{run.name, subject.units.length.amount(number_at(run.summary["grid"], "cell_size_m")),
              subject.units.area(number_at(run.summary, "newly_flooded_area_m2"))};
    for (const auto& [name, value] : key_figures(run.summary, subject.units))
      row.push_back(name == table.headers[row.size()] ? value : fmt::format("{} ({})", value, name));
    table.rows.push_back(std::move(row));
  }
  return table;
}

}  // namespace

Document front_of(const Subject& subject) {
  const Json& first = subject.runs[0].summary;
  const Json& grid = first["grid"];
  const Units& units = subject.units;
  Document document{text_at(first, "title").empty() ? "Flood report" : text_at(first, "title"), text_at(grid, "crs")};
  std::set<std::string> warnings;
  Words depths;
  for (const RunFacts& run : subject.runs) {
    add_alerts(document, run);
    for (const Json& text : run.summary["warnings"]) warnings.insert(text.get<std::string>());
    const std::string depth = units.length.amount(number_at(run.summary, "arrival_depth_m"), 2);
    if (std::ranges::count(depths, depth) == 0) depths.push_back(depth);
  }
  if (!warnings.empty())
    document.alerts.push_back(
        {(warnings.size() == 1 ? "There is one warning" : fmt::format("There are {} warnings", warnings.size())) +
             ": read Warnings, below.",
         Paragraph::caution});
  document.map_note = fmt::format(
      "D = h √(1 + 2 Fr²) is the depth of still water that would push as hard as the flow. A place is flooded from a "
      "depth of {} on. "
      "The flooded area includes any reservoir; the flooded land is what was dry at the start.",
      fmt::join(depths, " or "));
  if (subject.is_comparison()) {
    document.add({"Key figures", {compared_figures(subject)}});
    return document;
  }
  document.subtitle =
      fmt::format("{} simulated on {} × {} cells of {}; {}", duration(number_at(first, "simulated_seconds")),
                  number_at(grid, "columns"), number_at(grid, "rows"),
                  units.length.amount(number_at(grid, "cell_size_m"), 4), document.subtitle);
  document.figures = key_figures(first, units);
  document.consequences = consequence_figures(subject.runs[0].consequences(), units);
  if (first.contains("newly_flooded_area_m2"))
    document.consequences.insert(
        document.consequences.begin(),
        {"Flooded land, without the lake", units.area(number_at(first, "newly_flooded_area_m2"))});
  return document;
}

}  // namespace spate::report
