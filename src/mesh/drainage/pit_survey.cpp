#include "mesh/drainage/pit_survey.hpp"

#include "mesh/drainage/flood_way.hpp"
#include "parallel/shares.hpp"

namespace spate::drainage {
namespace {

/// The whole grid, or nine million cells of it in windows that are spread evenly.
std::vector<Window> windows_to_survey(const Grid& grid) {
  constexpr std::int64_t side = 1000, count = 9;
  if (grid.columns * grid.rows <= count * side * side) return {grid.whole()};
  const std::int64_t width = std::min(side, grid.columns);
  const std::int64_t height = std::min(side, grid.rows);
  const std::int64_t across = std::min(grid.columns / width, count / std::min<std::int64_t>(grid.rows / height, 3));
  const std::int64_t down = std::min(grid.rows / height, count / across);
  std::vector<Window> windows;
  for (std::int64_t index = 0; index < across * down; ++index) {
    windows.push_back({(grid.columns * (2 * (index % across) + 1) / across - width) / 2,
                       (grid.rows * (2 * (index / across) + 1) / down - height) / 2, width, height});
  }
  return windows;
}

/// The list has only the largest.
Pits pits_in(const std::vector<Window>& windows, const PatchReader& reader) {
  Ranks& ranks = reader.ranks();
  const Grid& grid = reader.grid();
  const std::vector<Window> own = ranks.is_root() ? windows : std::vector<Window>();
  reader.fetch(own);
  Pits all;
  for (const Window& window : own) {
    Patch patch = reader.read(window);
    patch.close_edges(grid.whole());
    Pits pits = find_pits(patch, grid.cell_size);
    all.volume +=
        pits.volume * static_cast<double>(grid.whole().size()) / static_cast<double>(windows.size() * window.size());
    const auto largest =
        std::ranges::max_element(pits.list, {}, [](const Pit& pit) { return pit.counts() ? pit.volume : 0; });
    if (largest != pits.list.end() && largest->counts()) all.list.push_back(*largest);
    for (const Pit& pit : largest_pits(std::move(pits.list), grid)) all.list.push_back(pit);
  }
  return {joined(ranks, all.list), ranks.largest(all.volume)};
}

}  // namespace

PitSurvey survey_pits(const PatchReader& reader, const std::vector<Waterworks::Source>& sources, double flood,
                      bool has_rain) {
  using Extent = PitSurvey::Extent;
  Surface surface(reader);
  PitsOnWay way = follow_flood(surface, sources, flood);
  std::vector<Pit>& pits = way.pits.list;
  PitSurvey survey{way.is_whole ? Extent::way : Extent::part_of_way, way.pits.volume};
  if (has_rain) {
    const std::vector<Window> windows = windows_to_survey(reader.grid());
    const Pits everywhere = pits_in(windows, reader);
    survey.extent = windows.front() == reader.grid().whole() ? Extent::grid : Extent::sample_of_grid;
    survey.volume = std::max(survey.volume, everywhere.volume);
    pits.insert(pits.end(), everywhere.list.begin(), everywhere.list.end());
  }
  if (!pits.empty()) survey.largest = std::ranges::max(pits, {}, &Pit::volume);
  survey.embankments = find_embankments(surface, pits);
  return survey;
}

}  // namespace spate::drainage
