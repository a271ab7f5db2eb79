// The report on a study.
#include "io/gis/geotiff.hpp"
#include "report/chapters/study.hpp"
#include "report/draft.hpp"
#include "report/gis_files.hpp"
#include "report/report.hpp"

namespace spate::report {
namespace {

const std::array<std::pair<const char*, const char*>, 3> study_days{{{result_file::sunny_day, "Sunny day"},
                                                                     {result_file::flood_day, "Flood day"},
                                                                     {result_file::flood_day_intact, "Flood alone"}}};

struct StudyMap {
  const char* file;
  const char* name;
  Scale scale;
  const char* note;
};

/// Those that the folder holds.
std::vector<StudyMap> study_maps(const std::filesystem::path& folder, double arrival_depth, const Units& units) {
  std::vector<StudyMap> maps{
      {result_file::increment_map, "Added depth", increment_scale(units),
       "The maximum depth with the failure, less that in the flood alone."},
      {result_file::probability_map, "Probability", share_scale("Probability of flooding, if the dam fails"),
       "The share of the sampled breaches that flood each place."}};
  for (std::size_t index = 0; index < result_file::percentile_maps.size(); ++index) {
    maps.push_back({result_file::percentile_maps[index], std::array{"D, 10th", "D, median", "D, 90th"}[index],
                    scale_for(quantity::max_total_depth, arrival_depth, {}, units),
                    "Of the sampled breaches, cell by cell."});
    maps.back().scale.title = fmt::format("{}th percentile of D", 10 + 40 * index);
  }
  std::erase_if(maps, [&](const StudyMap& map) { return !std::filesystem::exists(folder / map.file); });
  return maps;
}

/// On the flood day, what counts is the failure's wave, and the maps of arrival show the river's.
void show_failure_wave(MapContent& content, const Json& places, const RunFacts& run, const Units& units) {
  content.isochrones.clear();
  std::erase_if(content.layers, [](const MapLayer& layer) { return layer.scale.is_of_times(); });
  std::erase_if(content.places, [](const MapPlace& place) { return !place.is_gauge; });
  for (MapPlace& gauge : content.places) gauge.facts.clear();
  std::vector<MapPlace> shown;
  for (const Json& place : places) {
    if (!place.contains("max_depth_m")) continue;
    const double wave = number_at(place, "flood_day_wave_arrival_s");
    const bool is_wet = !std::isnan(number_at(place, "flood_day_max_level_m"));
    shown.push_back({text_at(place, "name"),
                     !is_wet ? ""
                             : (std::isnan(wave) ? "" : duration(wave) + "; ") +
                                   units.length.amount(number_at(place, "flood_day_max_depth_m"), 2) + " deep",
                     point_in(place["point"])});
  }
  content.places.insert(content.places.begin(), shown.begin(), shown.end());
  content.times_note =
      fmt::format("Times are from the start of the failure, until the water stands {} above the flood alone.",
                  units.length.amount(number_at(run.summary, "arrival_rise_m"), 2));
}

void add_study_maps(Draft& draft, const std::filesystem::path& folder, const Json& study, const Subject& subject) {
  std::vector<MapContent>& maps = draft.maps;
  for (const StudyMap& map : study_maps(folder, maps[0].arrival_depth, subject.units)) {
    const bool of_flood_day =
        map.file == std::string_view(result_file::increment_map) || study["samples"]["of"] == result_file::flood_day;
    MapContent& content = maps[of_flood_day ? 1 : 0];
    content.layers.push_back({map.name, map.scale, geo::open_map(folder / map.file), Keep::largest, map.note});
    content.flooded.cells = hull(
        content.flooded.cells, view_of(content.terrain, content.layers.back().values, map.scale.lower_bounds[0]).cells);
  }
  if (maps.size() == 1) return;
  const FloodOutline sunny{"Edge of the sunny-day failure", maps[0].outlines[0].flooded};
  const FloodOutline flooded{"Edge of the flood-day failure", maps[1].outlines[0].flooded, {4, 2}};
  maps[0].outlines = {sunny, flooded};
  maps[1].outlines = {flooded, sunny};
  show_failure_wave(maps[1], part_at(study["increment"], "places"), subject.runs[1], subject.units);
  std::erase_if(maps[1].layers, [](const MapLayer& layer) { return layer.name == "Flooded land"; });
  maps[2].layers.resize(2);
  maps[2].isochrones.clear();
  draft.sheet_maps = 2;
}

Listing study_files(const std::filesystem::path& folder, const StoredRun& sunny) {
  Listing files = gis_files_of(sunny);
  for (Words& row : files.rows) row[0] = "<run>/" + row[0];
  for (const StudyMap& map : study_maps(folder, sunny.arrival_depth, Units()))
    files.rows.push_back({map.file, map.scale.title});
  return files;
}

}  // namespace

Draft draft_of_study(const std::filesystem::path& folder, Warnings& warnings) {
  const Json study = read_summary(folder);
  const ReportedInputs inputs = read_reported_inputs(folder / result_file::sunny_day / result_file::scenario, warnings);
  Subject subject{{}, inputs.presentation, Units(inputs.presentation.in_us_units)};
  const Units& units = subject.units;
  std::vector<StoredRun> runs;
  for (std::size_t index = 0; index < study["runs"].size(); ++index)
    runs.emplace_back(folder / study_days.at(index).first);
  Draft draft{.presentation = inputs.presentation};
  std::vector<std::pair<std::string, Json>> consequences;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    // The flood alone is shown along the failure's path.
    const auto path =
        index < 2 ? std::make_shared<const FloodPath>(runs[index].folder, runs[index].summary) : subject.runs[1].path;
    const RunFacts& facts = subject.runs.emplace_back(study_days[index].second, runs[index], curve_points / runs.size(),
                                                      scenario_bytes / runs.size(), path);
    draft.maps.push_back(content_of(runs[index], facts, units));
    consequences.emplace_back(facts.name, facts.consequences());
  }
  for (const Json& text : study["warnings"]) subject.runs[0].summary["warnings"].push_back(text);
  add_study_maps(draft, folder, study, subject);
  const auto surroundings =
      std::make_shared<const Surroundings>(draft.maps[draft.sheet_maps - 1].flooded, inputs, warnings);
  for (MapContent& map : draft.maps) map.surroundings = surroundings;

  Document& document = draft.document = front_of(subject);
  document.chapters.clear();
  document.subtitle = "A dam-break study; " + document.subtitle;
  if (study.contains("increment")) {
    consequences.emplace_back("Added by the failure", part_at(study["increment"], "consequences"));
    for (std::size_t index = 0; index < 2; ++index) {
      std::vector<KeyFigure>& figures = index == 0 ? document.figures : document.consequences;
      const Json& outcome = study["runs"][study_days[index].first];
      figures = consequence_figures(subject.runs[index].consequences(), units);
      figures.resize(std::min<std::size_t>(figures.size(), 2));
      figures.insert(figures.begin(),
                     {{"Peak outflow", units.discharge.amount(number_at(outcome, "peak_discharge_m3_s"))},
                      {"Flooded land", units.area(number_at(outcome, "newly_flooded_area_m2"))}});
      for (KeyFigure& figure : figures) figure.name = fmt::format("{}\n{}", study_days[index].second, figure.name);
    }
    document.map_note = "The map is of the sunny day. " + document.map_note;
  }
  std::array<std::vector<Curve>, 3> bands;
  for (std::size_t index = 0; index < bands.size() && study.contains("samples"); ++index)
    bands[index] = read_curves(folder / result_file::bands,
                               {"time_s", fmt::format("discharge_p{}_m3_s", 10 + 40 * index), "line"});
  for (const Chapter& chapter :
       {scenarios_chapter(subject, study), consequences_chapter(consequences, units),
        places_chapter(subject.runs[0], units, "Places, on the sunny day"), increment_chapter(subject, study),
        roads_chapter(subject.runs[0], units, "Roads that are cut, on the sunny day"),
        runs.size() > 1 ? roads_chapter(subject.runs[1], units, "Roads that are cut, on the flood day") : Chapter{},
        uncertainty_chapter(subject, study, bands)})
    document.add(chapter);
  add_flow_chapters(document, subject);
  add_basis_chapters(document, subject);
  document.chapters.insert(document.chapters.end() - 1, files_chapter(study_files(folder, runs[0])));
  return draft;
}

void write_for_study(ResultFolder& folder, Warnings& warnings) {
  const Draft draft = draft_of_study(folder.path(), warnings);
  folder.require_replaceable({result_file::report, result_file::printed_report, result_file::outlines_for_earth});
  for (const StudyMap& map : study_maps(folder.path(), draft.maps[0].arrival_depth, Units()))
    write_style(folder, map.file, map.scale);
  std::vector<geo::KmlArea> areas;
  for (std::size_t index = 0; index < draft.maps.size(); ++index)
    areas.push_back({study_days[index].second, folder.path() / study_days[index].first / result_file::outlines,
                     "flood_outline", draw::pen_number(index).colour});
  write_kmz(folder, StoredRun(folder.path() / result_file::sunny_day), areas);
  draft.write(folder, warnings);
}

}  // namespace spate::report
