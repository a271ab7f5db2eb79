#include "processes/structures/structure_results.hpp"

#include <fmt/compile.h>

#include <charconv>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "io/files/text_file.hpp"
#include "processes/probe/probes.hpp"

namespace spate {
namespace {

struct StructurePeaks {
  double discharge = 0, time = 0;
  std::array<double, 2> levels{-never, -never};
};

/// Of the rows that the run has written, which may be millions: they come in turn, and end in their four numbers.
std::vector<StructurePeaks> read_structure_peaks(const StructureList& list, const Outcome& outcome) {
  std::vector<StructurePeaks> peaks(list.items.size());
  std::ifstream file(outcome.folder / structure_file, std::ios::binary);
  std::string line;
  std::getline(file, line);
  for (std::size_t row = 0; std::getline(file, line); ++row) {
    const std::size_t index = row % outcome.sample.structures.size() - list.first;
    if (index >= peaks.size()) continue;
    const auto number_at = [&](std::size_t start) {
      double value = 0;
      std::from_chars(line.data() + start, line.data() + line.size(), value);
      return value;
    };
    std::array<std::size_t, 4> commas{};
    for (std::size_t field = commas.size(), end = line.size(); field-- > 0;)
      end = commas[field] = line.rfind(',', end - 1);
    StructurePeaks& peak = peaks[index];
    if (const double discharge = number_at(commas[0] + 1); std::abs(discharge) > std::abs(peak.discharge))
      peak = {discharge, number_at(0), peak.levels};
    for (const int end : {0, 1}) peak.levels[end] = std::max(peak.levels[end], number_at(commas[2 + end] + 1));
  }
  if (!file.eof()) refuse((outcome.folder / structure_file).string(), "it cannot be read back. Check the disk.");
  return peaks;
}

/// To about a cell.
Polyline thinned_line(const Polyline& line, double spacing) {
  Polyline kept{line.front()};
  for (std::size_t index = 1; index < line.size(); ++index) {
    if (index + 1 == line.size() || length(line[index] - kept.back()) >= spacing) kept.push_back(line[index]);
  }
  return kept;
}

}  // namespace

std::vector<Polyline> StructureList::lines() const {
  std::vector<Polyline> all;
  for (const ListedStructure& item : items) all.insert(all.end(), item.source.lines.begin(), item.source.lines.end());
  return all;
}

void StructureList::add_to(Tally& tally) const {
  for (std::size_t index = 0; index < items.size(); ++index) {
    const StructureFigures& figures = tally.structures[first + index];
    const auto level = [&](int end) {
      const double weight = figures.weights[end].value();
      return weight > 0 ? tally.census.datum() + figures.weighted_levels[end].value() / weight
                        : items[index].floors[end];
    };
    tally.sample.structures.push_back({{figures.discharge.value(), figures.volume.value()}, {level(0), level(1)}});
  }
}

void StructureList::add_series(std::vector<SeriesTable>& tables) const {
  auto table = std::ranges::find(tables, std::string_view(structure_file), &SeriesTable::file);
  if (table == tables.end())
    table = tables.insert(tables.end(),
                          {.file = structure_file,
                           .header = "time_s,structure,discharge_m3_s,volume_m3,upstream_level_m,downstream_level_m\n",
                           .rows = [](const Sample& /*sample*/) { return std::string(); },
                           .is_wanted = false});
  if (items.empty()) return;
  table->is_wanted = true;
  // Most of many structures are dry or at rest, and their rows repeat.
  struct LastRow {
    std::array<double, 4> values{NAN};
    std::string name, text;
  };
  std::vector<LastRow> last(items.size());
  for (std::size_t index = 0; index < items.size(); ++index) last[index].name = csv_text(items[index].source.name);
  table->rows = [start = first, earlier = table->rows, last](const Sample& sample) mutable {
    std::string rows = earlier(sample);
    const std::string time = fmt::format("{:.12g}", sample.time);
    for (std::size_t index = 0; index < last.size(); ++index) {
      const StructureSample& now = sample.structures[start + index];
      const std::array values{now.flow.discharge + 0.0, now.flow.volume + 0.0, now.levels[0], now.levels[1]};
      if (std::exchange(last[index].values, values) != values) {
        const auto to_micrometres = [](double level) { return std::round(level * 1e6) / 1e6 + 0.0; };
        last[index].text.clear();
        fmt::format_to(std::back_inserter(last[index].text), FMT_COMPILE(",{},{},{},{},{}\n"), last[index].name,
                       static_cast<float>(values[0]), values[1], to_micrometres(values[2]), to_micrometres(values[3]));
      }
      rows.append(time).append(last[index].text);
    }
    return rows;
  };
}

void StructureList::summarise(const Outcome& outcome, nlohmann::ordered_json& summary,
                              const std::function<void(std::size_t, nlohmann::ordered_json&)>& describe) const {
  if (items.empty()) return;
  const std::vector<StructurePeaks> peaks = read_structure_peaks(*this, outcome);
  for (std::size_t index = 0; index < items.size(); ++index) {
    const Structure& source = items[index].source;
    nlohmann::ordered_json entry{{"name", source.name},
                                 {"kind", source.kind},
                                 {"peak_discharge_m3_s", peaks[index].discharge},
                                 {"peak_time_s", peaks[index].time},
                                 {"volume_m3", outcome.sample.structures[first + index].flow.volume},
                                 {"max_upstream_level_m", peaks[index].levels[0]},
                                 {"max_downstream_level_m", peaks[index].levels[1]}};
    describe(index, entry);
    for (const Polyline& line : source.lines)
      entry["lines"].push_back(json_of(thinned_line(line, outcome.domain.grid.cell_size)));
    summary["structures"].push_back(std::move(entry));
  }
}

void StructureList::describe(const std::string& kind, Words& lines,
                             const std::function<std::string(std::size_t)>& in_words) const {
  constexpr std::ptrdiff_t most_listed = 8;
  const std::string title = upper_case(kind.substr(0, 1)) + kind.substr(1);
  const std::ptrdiff_t count =
      std::ranges::count(items, kind, [](const ListedStructure& item) { return item.source.kind; });
  if (count > most_listed) return lines.push_back(fmt::format("{}s: {}", title, count));
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (items[index].source.kind == kind)
      lines.push_back(fmt::format("{} '{}': {}", title, items[index].source.name, in_words(index)));
  }
}

}  // namespace spate
