// What the results rest on.
#include "core/text.hpp"
#include "report/chapters.hpp"

namespace spate::report {
namespace {

std::string file_name_in(const std::string& path) { return std::filesystem::path(path).filename(); }

std::string stated(const std::string& text, const char* key) {
  return text.empty() ? fmt::format("not stated (output.{})", key) : text;
}

std::string cells_across_breach(const Json& summary) {
  Words counts;
  for (const Json& dam : summary["dams"]) {
    if (std::isnan(number_at(dam, "failed_at_s"))) continue;
    const Json& breach = part_at(dam, "breach");
    const double width = breach.empty() ? number_at(dam, "crest_length_m")
                                        : number_at(breach, "bottom_width_m") +
                                              number_at(breach, "side_slope") *
                                                  (number_at(dam, "crest_m") - number_at(breach, "bottom_level_m"));
    counts.push_back(format_number(width / number_at(summary["grid"], "cell_size_m"), 2) +
                     (text_at(breach, "flow") == "weir" ? ", by the weir law" : ""));
  }
  return counts.empty() ? format_number(NAN) : shortened(fmt::format("{}", fmt::join(counts, "; ")), 120);
}

Chapter checks_chapter(const Subject& subject) {
  Listing table{{subject.is_comparison() ? "Run" : "", "Volume error", "Flood complete", "Water that left the domain",
                 "Cells across the breach"}};
  for (const RunFacts& run : subject.runs) {
    const Json& volume = run.summary["volume"];
    const double error = number_at(volume, "relative_error");
    table.rows.push_back({run.name.empty() ? "This run" : run.name,
                          format_number(error, 2) + (std::abs(error) <= 1e-5 ? ", sound" : ", too large"),
                          !run.summary.contains("complete") ? "not known"
                          : run.summary["complete"] == true ? "yes"
                                                            : "NO",
                          format_number(std::round(100 * number_at(volume, "outflow") /
                                                   (number_at(volume, "initial") + number_at(volume, "inflow")))) +
                              " %",
                          cells_across_breach(run.summary)});
  }
  return {"Checks",
          {table, note("The volume error is the share of all water that is unaccounted for, and should be under 1e-5. "
                       "A flood is complete once its area and its highest levels have stopped growing. "
                       "A breach's mean width should span about five cells; one that is narrower, or an embankment's "
                       "from a register, follows the weir law, and then the flood just below it is rough.")}};
}

std::string roughness_of(const RunFacts& run) {
  if (run.setting("friction.law") == "none") return "none";
  const std::string given = run.setting("friction.coefficient");
  std::string text =
      fmt::format("{} {}", run.setting("friction.law").starts_with("darcy") ? "Darcy-Weisbach's f" : "Manning's n",
                  parse_number(given) ? "= " + given : "from " + file_name_in(given));
  if (!run.setting("friction.landcover").empty())
    text += ", or by land cover where " + file_name_in(run.setting("friction.landcover")) + " gives it";
  return text + (run.setting("friction.zone.0.coefficient").empty() ? "" : ", with zones of other values");
}

std::string boundaries_of(const RunFacts& run) {
  Words found;
  for (int index = 0; index < 20; ++index) {
    const std::string key = fmt::format("boundary.{}.", index);
    const std::string edge = run.setting(key + "edge");
    if (!run.setting(key + "type").empty())
      found.push_back(fmt::format("{} {}", run.setting(key + "type"),
                                  edge.empty()       ? "along a line"
                                  : edge == "all"    ? "on all edges"
                                  : edge == "nodata" ? "beside nodata"
                                                     : "on the " + edge + " edge"));
  }
  return found.empty() ? "walls all round" : fmt::format("{}; elsewhere, walls", fmt::join(found, "; "));
}

/// Why the study ends where it does.
std::string end_of_study(const RunFacts& run, const Units& units) {
  const LongProfile& profile = run.profile;
  const Json& volume = run.summary["volume"];
  const bool leaves =
      number_at(volume, "outflow") > 1e-3 * (number_at(volume, "initial") + number_at(volume, "inflow"));
  const std::string path = profile.distances.empty() || is_nodata(profile.levels.back())
                               ? ""
                               : fmt::format("The flood is followed for {} below the dam, and is {} deep there. ",
                                             units.distance(profile.distances.back()),
                                             units.length.amount(profile.levels.back() - profile.beds.back(), 2));
  return path + (leaves ? fmt::format("{} leave the domain. If that is over its edge, the study ends there because the "
                                      "terrain does, and says nothing of the flood beyond.",
                                      units.volume(number_at(volume, "outflow")))
                        : "Next to no water has left the domain. Where the flood meets an edge that is a wall, it "
                          "stands too high.");
}

/// Nothing for the results of a version that did not look for pits.
void add_drainage_rows(const Json& summary, const Units& units, Listing& table) {
  if (const Json& change = part_at(summary, "conditioning"); !change.empty()) {
    table.rows.push_back(
        {"Changes to the terrain",
         fmt::format("Its pits were {}, up to a depth of {} and a length of {}: {} were cut and {} filled. {} pits "
                     "are beyond those limits, and stay. {} shows the changes.",
                     text_at(change, "method") == "fill" ? "filled" : "breached",
                     units.length.amount(number_at(change, "depth_limit_m"), 3),
                     units.length.amount(number_at(change, "length_limit_m"), 3),
                     units.volume(number_at(change, "cut_m3")), units.volume(number_at(change, "filled_m3")),
                     format_number(number_at(change, "pits_beyond_limits"), 14), terrain_change_map)});
  }
  const Json& pits = part_at(summary, "pits");
  if (pits.empty()) return;
  const std::string searched = text_at(pits, "searched");
  std::string text =
      fmt::format("Those {} hold {}{}",
                  searched == "way"           ? "on the flood's way"
                  : searched == "part_of_way" ? "on the first part of the flood's way"
                                              : "in the terrain",
                  searched == "sample_of_grid" ? "about " : "", units.volume(number_at(pits, "volume_m3")));
  if (number_at(pits, "flood_m3") > 0) text += ", against a flood of " + units.volume(number_at(pits, "flood_m3"));
  for (const Json& embankment : part_at(pits, "embankments")) {
    const Point point = point_in(embankment["point"]);
    text += fmt::format(". An embankment {} high at x = {:.0f}, y = {:.0f} holds {}",
                        units.length.amount(number_at(embankment, "height_m"), 2), point.x, point.y,
                        units.volume(number_at(embankment, "volume_m3")));
  }
  table.rows.push_back({"Pits", text + "."});
}

Chapter model_chapter(const Subject& subject) {
  const RunFacts& run = subject.runs[0];
  const Json& grid = run.summary["grid"];
  const Unit& length = subject.units.length;
  const std::size_t dams = run.summary["dams"].size();
  const std::string dem = run.setting("terrain.dem");
  Listing table{.sides = "ll"};
  table.rows = {
      {"Terrain", fmt::format("{}. Source and date: {}", dem.starts_with('[') ? "Several files" : file_name_in(dem),
                              stated(subject.presentation.terrain_source, "terrain_source"))},
      {"Coordinates", fmt::format("{}. Vertical datum: {}", text_at(grid, "crs"),
                                  stated(subject.presentation.vertical_datum, "vertical_datum"))},
      {"Cells", fmt::format("{} × {}, of {}{}", number_at(grid, "columns"), number_at(grid, "rows"),
                            length.amount(number_at(grid, "cell_size_m"), 4),
                            grid.contains("pixel_size_m") ? ", with terrain and maps on pixels of " +
                                                                length.amount(number_at(grid, "pixel_size_m"), 4)
                                                          : "")},
      {"Roughness", roughness_of(run)},
      {"Boundaries", boundaries_of(run)},
      {"Structures",
       fmt::format("{}. Any other dam, levee, bridge or culvert acts only as far as the terrain shows it.",
                   dams == 0   ? "No dam"
                   : dams == 1 ? "One dam"
                               : fmt::format("{} dams or levees", dams))},
      {"Equations",
       fmt::format("The two-dimensional shallow water equations, by finite volumes ({} scheme), in Spate {}",
                   run.setting("numerics.scheme"), text_at(run.summary, "spate_version"))}};
  add_drainage_rows(run.summary, subject.units, table);
  for (std::size_t index = 0; index < std::min<std::size_t>(subject.runs.size(), 2); ++index)
    table.rows.push_back(
        {subject.label("Where the study ends", subject.runs[index]), end_of_study(subject.runs[index], subject.units)});
  Chapter chapter{"The model", {table}};
  if (subject.is_comparison())
    chapter.parts.emplace_back(note(fmt::format(
        "This is the model of the run '{}'. The scenarios at the end show how the others differ.", run.name)));
  return chapter;
}

Chapter assumptions_chapter() {
  Chapter chapter{"Assumptions and limits"};
  for (const char* text :
       {"The areas, depths and times are approximate. A real failure may differ widely from the one assumed: a "
        "breach's width is uncertain by a factor of about 2.5, and its time by more.",
        "The water is clear, and the ground stays as it is. Erosion, sediment, debris and blocked bridges are left "
        "out, and can raise the flood or turn it.",
        "The flow is averaged over its depth. What is smaller than a cell, such as a street, a wall or a ditch, is "
        "lost, and the terrain's errors pass into the levels.",
        "A failure is assumed, to plan for it. That says nothing of the dam's condition, or of how likely it is to "
        "fail.",
        "This report claims no compliance with any guideline. Check it against the rules that bind the dam."})
    chapter.parts.emplace_back(Paragraph{text, Paragraph::item});
  return chapter;
}

/// So that a reviewer can see which column was taken for what, and in which unit.
Chapter series_chapter(const Subject& subject) {
  const Units& units = subject.units;
  const auto amount = [&](const Json& series, const std::string& key) -> std::string {
    const std::string unit = text_at(series, key + "_unit");
    const std::map<std::string, Unit> known{{"m3/s", units.discharge},
                                            {"m3", units.us ? units.volume_unit(1) : Unit{"m³"}},
                                            {"m", units.length},
                                            {"mm", units.rain},
                                            {"mm/h", {units.rain.name + "/h", units.rain.size}}};
    return series.contains(key) ? (known.contains(unit) ? known.at(unit) : Unit{unit}).amount(number_at(series, key), 6)
                                : "";
  };
  Listing table{{"Series", "Read from", "Span", "Peak", "Total"}, {}, "ll"};
  for (const RunFacts& run : subject.runs) {
    for (const Json& series : run.summary["series"]) {
      const double gaps = number_at(series, "gaps");
      table.rows.push_back(
          {subject.label(text_at(series, "key"), run),
           !series.contains("file")
               ? "The scenario"
               : fmt::format("{}: {} {}{}. Time from {}. Values from {} in {}.{}",
                             file_name_in(text_at(series, "file")), number_at(series, "rows"),
                             series.contains("maps") ? "maps" : "rows",
                             gaps > 0 ? fmt::format(", {} of them gaps", gaps) : "", text_at(series, "time"),
                             text_at(series, "column"), text_at(series, "unit"),
                             series.contains("maps")
                                 ? " The peak is that of the wettest pixel, and the total the domain's mean."
                                 : ""),
           duration(number_at(series, "from_s")) + " to " + duration(number_at(series, "to_s")),
           amount(series, "peak") + " at " + duration(number_at(series, "peak_time_s")), amount(series, "total")});
    }
  }
  return table.rows.empty()
             ? Chapter{}
             : Chapter{"Input series", {table, note("The peak and the total are those within the run.")}};
}

Chapter warnings_chapter(const Subject& subject) {
  std::vector<std::pair<std::string, Words>> warnings;
  std::map<std::string, std::size_t> places;
  for (const RunFacts& run : subject.runs) {
    for (const std::string& text : run.summary["warnings"].get<Words>()) {
      if (places.try_emplace(text, warnings.size()).second) warnings.emplace_back(text, Words());
      warnings[places[text]].second.push_back(run.name);
    }
  }
  Chapter chapter{"Warnings"};
  for (const auto& [text, runs] : warnings)
    chapter.parts.emplace_back(
        Paragraph{runs.size() == subject.runs.size()
                      ? text
                      : fmt::format("{}: {}", shortened(fmt::format("{}", fmt::join(runs, "; ")), 300), text),
                  Paragraph::item});
  if (warnings.empty()) chapter.parts.emplace_back(Paragraph{"None."});
  return chapter;
}

/// A later run's scenario is shown by what differs from the first.
std::string scenario_beside(const RunFacts& run, const RunFacts& first) {
  if (&run == &first || run.settings.empty()) return run.scenario;
  Words lines;
  for (const auto& [key, value] : run.settings) {
    if (!first.settings.contains(key) || first.settings.at(key) != value)
      lines.push_back(fmt::format("{} = {}", key, value));
  }
  for (const auto& [key, value] : first.settings) {
    if (!run.settings.contains(key)) lines.push_back("# without " + key);
  }
  return shortened(fmt::format("# As {}{}\n{}", first.name, lines.empty() ? "" : ", but:", fmt::join(lines, "\n")),
                   run.scenario.size() + 200);
}

Chapter repetition_chapter(const Subject& subject) {
  Chapter chapter{.title = "To repeat this", .follows_sheets = true};
  std::set<Words> listed;
  for (const RunFacts& run : subject.runs) {
    const Json& summary = run.summary;
    if (!run.name.empty()) chapter.parts.emplace_back(Paragraph{run.name, Paragraph::heading});
    chapter.parts.emplace_back(Paragraph{fmt::format(
        "Spate {}, on {}{}, in {} precision: {} steps in {}.", text_at(summary, "spate_version"),
        text_at(summary, "device"),
        number_at(summary, "ranks") > 1 ? fmt::format(" on each of {} ranks", number_at(summary, "ranks")) : "",
        text_at(summary, "precision"), format_number(number_at(summary, "steps"), 14),
        duration(number_at(summary, "wall_seconds")))});
    Listing inputs{{"Input", "SHA-256"}, {}, "ll", true};
    for (const Json& input : summary["inputs"]) {
      if (const Words row{text_at(input, "path"), text_at(input, "sha256")}; listed.insert(row).second)
        inputs.rows.push_back(row);
    }
    if (!inputs.rows.empty()) chapter.parts.emplace_back(inputs);
    chapter.parts.emplace_back(Paragraph{scenario_beside(run, subject.runs[0]), Paragraph::code});
  }
  return chapter;
}

}  // namespace

Chapter files_chapter(Listing files) {
  return {
      "Files for a GIS",
      {std::move(files),
       note("They are in SI units, and carry their CRS, unit and description. Each .qml file is a style for QGIS.")}};
}

void add_basis_chapters(Document& document, const Subject& subject) {
  for (const Chapter& chapter : {checks_chapter(subject), model_chapter(subject), series_chapter(subject),
                                 assumptions_chapter(), warnings_chapter(subject)})
    document.add(chapter);
  document.add(repetition_chapter(subject));
}

}  // namespace spate::report
