#include "report/report.hpp"

#include "core/text.hpp"
#include "io/files/sealed_file.hpp"
#include "report/gis_files.hpp"
#include "report/map_layers.hpp"
#include "report/page_files.hpp"
#include "report/result_table.hpp"

namespace spate::report {
namespace {

namespace fs = std::filesystem;

// Together these keep a page under 10 MB.
constexpr std::size_t map_bytes = 6'000'000, curve_points = 80'000, scenario_bytes = 400'000;
constexpr std::size_t most_runs = 100, most_maps = 6;
constexpr const char* comparison_page = "comparison.html";

struct NamedRun {
  std::string name;
  fs::path folder;
};

std::string page_of(const Json& content) {
  std::string data = content.dump(-1, ' ', false, Json::error_handler_t::replace);
  replace_all(data, "<", "\\u003c");  // so that no text can end the script element
  std::string page(page_html);
  // The users' text goes in last, and so is never searched.
  for (const auto& [mark, text] : {std::pair<std::string_view, std::string_view>{"/*CSS*/", page_css},
                                   {"/*SCRIPT*/", page_script},
                                   {"/*DATA*/", data}})
    page.replace(page.find(mark), mark.size(), text);
  return sealed_page(std::move(page));
}

View flooded_part(const StoredRun& run) {
  return view_of(run.grid, run.open(quantity::max_total_depth), run.arrival_depth);
}

/// A sweep's page shows the envelope in its folder, if there is one.
std::string comparison_of(const std::vector<NamedRun>& runs, const fs::path& sweep = {}, std::size_t unfinished = 0) {
  const std::size_t shown = std::min(runs.size(), most_runs);
  const bool has_envelope = !sweep.empty() && fs::exists(sweep / result_file::envelope_map);
  const std::size_t maps = has_envelope ? 0 : std::min(shown, most_maps);
  Json content{{"maps", Json::array()}, {"runs_left_out", runs.size() - shown}, {"unfinished", unfinished}};
  std::optional<StoredRun> finest;
  for (std::size_t index = 0; index < shown; ++index) {
    const StoredRun run(runs[index].folder);
    content["runs"].push_back(run.describe(curve_points / shown, scenario_bytes / shown));
    content["runs"].back()["name"] = runs[index].name;
    if (index < maps) content["maps"].push_back(map_of_run(run, flooded_part(run), map_bytes / maps));
    if (!finest || run.grid.cell_size < finest->grid.cell_size) finest = run;
  }
  if (has_envelope && finest) content["maps"].push_back(map_of_sweep(sweep, *finest, map_bytes));
  content["is_envelope"] = has_envelope;
  return page_of(content);
}

std::string page_of_sweep(const fs::path& folder) {
  const std::vector<std::vector<std::string>> rows = read_rows(folder / result_file::members);
  const std::size_t status = rows.empty() ? 0 : std::ranges::find(rows[0], "status") - rows[0].begin();
  std::vector<NamedRun> runs;
  for (std::size_t index = 1; index < rows.size(); ++index) {
    const std::vector<std::string>& row = rows[index];
    if (row.size() <= status)
      refuse((folder / result_file::members).string(),
             "this is not as Spate wrote it. Run the sweep again, which skips the finished members.");
    std::string name = row[0];
    for (std::size_t key = 1; key < status; ++key)
      name += fmt::format("{} {} = {}", key == 1 ? ":" : ",", rows[0][key], row[key]);
    if (row[status] == "finished") runs.push_back({name, folder / row[0]});
  }
  if (runs.empty()) refuse(folder.string(), "no member of this sweep has finished. Run the sweep first.");
  return comparison_of(runs, folder, rows.size() - 1 - runs.size());
}

}  // namespace

void write_for_run(ResultFolder& folder) {
  const StoredRun run(folder.path());
  const View flooded = flooded_part(run);
  Json described = run.describe(curve_points, scenario_bytes);
  folder.require_replaceable({result_file::report, result_file::hazard_picture, result_file::outlines});
  write_hazard_picture(folder, run, flooded);
  write_outlines(folder, run);
  write_styles(folder, run);
  folder.write_text(result_file::report,
                    page_of({{"runs", {std::move(described)}}, {"maps", {map_of_run(run, flooded, map_bytes)}}}));
}

void write_for_sweep(ResultFolder& folder) { folder.write_text(result_file::report, page_of_sweep(folder.path())); }

fs::path write_again(const std::vector<fs::path>& folders, const fs::path& page, Warnings& warnings) {
  if (!page.empty() && extension_of(page) != ".html")
    refuse(page.string(), "a report is a page. Give --out a name that ends in .html.");
  const bool of_sweep = folders.size() == 1 && fs::exists(folders[0] / result_file::members);
  if (folders.size() == 1 && page.empty()) {
    ResultFolder folder(folders[0], warnings);
    of_sweep ? write_for_sweep(folder) : write_for_run(folder);
    return folders[0] / result_file::report;
  }
  std::vector<NamedRun> runs;
  runs.reserve(folders.size());
  for (const fs::path& folder : folders) runs.push_back({folder.string(), folder});
  fs::path target = page.empty() ? comparison_page : page;
  write_over_own(target, of_sweep ? page_of_sweep(folders[0]) : comparison_of(runs), is_own_page);
  return target;
}

}  // namespace spate::report
