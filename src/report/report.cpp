#include "report/report.hpp"

#include "core/text.hpp"
#include "io/files/sealed_file.hpp"
#include "io/gis/geotiff.hpp"
#include "report/draft.hpp"
#include "report/gis_files.hpp"
#include "report/page.hpp"
#include "report/print/map_drawing.hpp"
#include "report/print/pdf.hpp"

namespace spate::report {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_runs = 100, most_maps = 6;
constexpr const char* comparison_page = "comparison.html";

struct NamedRun {
  std::string name;
  fs::path folder;
};

Scale envelope_scale(double arrival_depth, const Units& units) {
  Scale scale = scale_for(quantity::max_total_depth, arrival_depth, {}, units);
  scale.title = "Largest D of any member";
  return scale;
}

Scale member_share_scale() { return share_scale("Share of the members that flood"); }

/// Over the terrain of the finest member, whose content this is.
MapContent envelope_over(MapContent content, const fs::path& sweep, const Units& units) {
  const Field envelope = geo::open_map(sweep / result_file::envelope_map);
  const Field share = geo::open_map(sweep / result_file::share_map);
  for (MapPlace& place : content.places) place.facts.clear();
  return {.name = "Envelope of the members",
          .flooded = view_of(geo::grid_of_map(sweep / result_file::envelope_map), envelope, content.arrival_depth),
          .terrain = content.terrain,
          .bed = content.bed,
          .layers = {{"Envelope of D", envelope_scale(content.arrival_depth, units), envelope},
                     {"Share flooded", member_share_scale(), share}},
          .outlines = {{"Edge of any member's flood", share}},
          .dams = content.dams,
          .sections = content.sections,
          .structures = content.structures,
          .places = content.places,
          .path = content.path,
          .caveat = content.caveat,
          .arrival_depth = content.arrival_depth};
}

/// A sweep's shows the envelope in its folder, if there is one.
Draft draft_of_runs(const std::vector<NamedRun>& runs, Warnings& warnings, const fs::path& sweep = {}) {
  const std::size_t shown = std::min(runs.size(), most_runs);
  const bool has_envelope = !sweep.empty() && fs::exists(sweep / result_file::envelope_map);
  const ReportedInputs inputs = read_reported_inputs(runs[0].folder / result_file::scenario, warnings);
  Subject subject{{}, inputs.presentation, Units(inputs.presentation.in_us_units)};
  Draft draft{.presentation = inputs.presentation};
  std::vector<std::pair<std::string, Json>> consequences;
  for (std::size_t index = 0; index < shown; ++index) {
    const StoredRun run(runs[index].folder);
    const RunFacts& facts = subject.runs.emplace_back(
        runs[index].name, run, curve_points / shown, scenario_bytes / shown,
        index < 2 * most_maps ? std::make_shared<FloodPath>(run.folder, run.summary) : nullptr);
    if (index < most_maps) consequences.emplace_back(facts.name, facts.consequences());
    const bool is_finest = draft.maps.empty() || run.grid.cell_size < draft.maps[0].terrain.cell_size;
    if (has_envelope && is_finest)
      draft.maps = {envelope_over(content_of(run, facts, subject.units), sweep, subject.units)};
    if (!has_envelope && index < most_maps) draft.maps.push_back(content_of(run, facts, subject.units));
  }
  for (MapContent& map : draft.maps) {
    const bool is_like_first = &map != draft.maps.data() && map.terrain.crs == draft.maps[0].terrain.crs;
    map.surroundings =
        is_like_first ? draft.maps[0].surroundings : std::make_shared<Surroundings>(map.flooded, inputs, warnings);
  }

  Document& document = draft.document = front_of(subject);
  if (subject.is_comparison()) document.title += fmt::format(": {} runs compared", shown);
  if (shown < runs.size())
    document.alerts.push_back(
        {fmt::format("The tables and charts leave out the last {} runs.", runs.size() - shown), Paragraph::caution});
  document.add(consequences_chapter(consequences, subject.units));
  if (!subject.is_comparison()) {
    document.add(places_chapter(subject.runs[0], subject.units, "Places"));
    document.add(roads_chapter(subject.runs[0], subject.units, "Roads that are cut"));
  }
  add_flow_chapters(document, subject);
  add_basis_chapters(document, subject);
  return draft;
}

Draft draft_of_sweep(const fs::path& folder, Warnings& warnings) {
  const std::vector<std::vector<std::string>> rows = read_rows(folder / result_file::members);
  const std::size_t status = rows.empty() ? 0 : std::ranges::find(rows[0], "status") - rows[0].begin();
  std::vector<NamedRun> runs;
  for (std::size_t index = 1; index < rows.size(); ++index) {
    const std::vector<std::string>& row = rows[index];
    if (row.size() <= status)
      refuse((folder / result_file::members).string(),
             "this is not as Spate wrote it. Run the sweep again, which skips the finished members.");
    if (row[0] == result_file::sunny_day)
      refuse(folder.string(), "this study has not been summed up. Run it again, which skips the finished runs.");
    std::string name = row[0];
    for (std::size_t key = 1; key < status; ++key)
      name += fmt::format("{} {} = {}", key == 1 ? ":" : ",", rows[0][key], row[key]);
    if (row[status] == "finished") runs.push_back({name, folder / row[0]});
  }
  if (runs.empty()) refuse(folder.string(), "no member of this sweep has finished. Run the sweep first.");
  Draft draft = draft_of_runs(runs, warnings, folder);
  if (const std::size_t unfinished = rows.size() - 1 - runs.size(); unfinished > 0)
    draft.document.alerts.insert(
        draft.document.alerts.begin(),
        {fmt::format("{} of the sweep's members have not finished, so there is no envelope.", unfinished),
         Paragraph::alert});
  return draft;
}

}  // namespace

std::string Draft::page() const { return page_of(document, maps, Units(presentation.in_us_units)); }

void Draft::write(ResultFolder& folder, Warnings& warnings) const {
  if (presentation.has_pdf)
    folder.write_text(result_file::printed_report,
                      pdf_of(document, maps, sheet_maps, presentation,
                             (folder.path() / result_file::printed_report).string(), warnings));
  folder.write_text(result_file::report, page());  // last, as a sign that all is there
}

void write_for_run(ResultFolder& folder, Warnings& warnings) {
  Draft draft = draft_of_runs({{"", folder.path()}}, warnings);
  const StoredRun run(folder.path());
  folder.require_replaceable({result_file::report, result_file::printed_report, result_file::hazard_picture,
                              result_file::outlines, result_file::outlines_for_earth});
  folder.write_text(result_file::hazard_picture,
                    hazard_picture(draft.maps[0], Units(draft.presentation.in_us_units),
                                   (folder.path() / result_file::hazard_picture).string(), warnings));
  write_outlines(folder, run, draft.maps[0]);
  write_styles(folder, run);
  std::vector<Chapter>& chapters = draft.document.chapters;
  chapters.insert(chapters.end() - 1, files_chapter(gis_files_of(run)));
  draft.write(folder, warnings);
}

void write_for_sweep(ResultFolder& folder, Warnings& warnings) {
  Draft draft = draft_of_sweep(folder.path(), warnings);
  const bool has_envelope = folder.holds(result_file::envelope_map);
  if (has_envelope) {
    write_style(folder, result_file::envelope_map, envelope_scale(draft.maps[0].arrival_depth, Units()));
    write_style(folder, result_file::share_map, member_share_scale());
  }
  draft.presentation.has_pdf = draft.presentation.has_pdf && has_envelope;
  draft.write(folder, warnings);
}

fs::path write_again(const std::vector<fs::path>& folders, const fs::path& page, Warnings& warnings) {
  if (!page.empty() && extension_of(page) != ".html")
    refuse(page.string(), "a report is a page. Give --out a name that ends in .html.");
  const bool has_members = folders.size() == 1 && fs::exists(folders[0] / result_file::members);
  const bool of_study =
      has_members && fs::exists(folders[0] / result_file::summary) && read_summary(folders[0]).contains("study");
  if (folders.size() == 1 && page.empty()) {
    ResultFolder folder(folders[0], warnings);
    (of_study ? write_for_study : has_members ? write_for_sweep : write_for_run)(folder, warnings);
    return folders[0] / result_file::report;
  }
  std::vector<NamedRun> runs;
  runs.reserve(folders.size());
  for (const fs::path& folder : folders) runs.push_back({folder.string(), folder});
  fs::path target = page.empty() ? comparison_page : page;
  write_over_own(target,
                 (of_study      ? draft_of_study(folders[0], warnings)
                  : has_members ? draft_of_sweep(folders[0], warnings)
                                : draft_of_runs(runs, warnings))
                     .page(),
                 is_own_page);
  return target;
}

}  // namespace spate::report
