#include "processes/dam/findings.hpp"

#include "core/lines.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

/// The share of the water above the breach's bottom that sills keep from leaving.
double trapped_share(const DamFacts& facts, double bottom, double outlet_level, const DamSetting& setting) {
  BlockCache& bed = *setting.ground.bed;
  const CellSet& cells = setting.reservoir.cells;
  Box box;
  cells.for_each([&](Cell cell) { box.include(bed.grid().centre(cell)); });
  Relief relief(bed, box, 700);
  relief.part_along(extended(facts.line, relief.grid.cell_size));
  const auto is_lake = [&](int index) {
    const std::optional<Cell> cell = bed.grid().cell_at(relief.centre(index));
    return cell && cells.contains(*cell);
  };
  std::map<int, double> sills;
  const double half_width = facts.input.failure == Failure::breach ? 2 * relief.grid.cell_size : never;
  for (const Crossing& crossing : setting.site.crossings) {
    const int index = relief.index_at(bed.grid().centre(facts.holds_left ? crossing.left : crossing.right));
    if (index != Relief::none && std::abs(crossing.along - facts.breach_centre) <= half_width)
      sills[index] = std::max(relief.heights[index], outlet_level);
  }
  std::vector<int> seeds;
  seeds.reserve(sills.size());
  for (const auto& [index, sill] : sills) seeds.push_back(index);
  if (seeds.empty()) return 0;
  const Ways ways = find_ways(
      relief, seeds, [&](double level, int to) { return std::max(level, relief.heights[to]); },
      [&](int seed) { return sills.at(seed); });
  double trapped = 0;
  double whole = 0;
  for (const int index : relief.all(is_lake)) {
    const double floor = std::max(relief.heights[index], bottom);
    whole += positive_part(facts.input.level - floor);
    trapped += positive_part(std::min(ways.costs[index], facts.input.level) - floor);
  }
  return whole > 0 ? trapped / whole : 0;
}

void warn_of_lake(const DamFacts& facts, const ValleySurvey& survey, const DamSetting& setting) {
  const DamInput& input = facts.input;
  Warnings& warnings = setting.ground.warnings;
  if (survey.lake) {
    warnings.add(input.origin,
                 "the DEM shows a flat lake surface at {:.1f} m behind dam '{}', {:.0f} m above the river. The water "
                 "under it is missing: the reservoir holds only {}. Give the dam's volume and height.",
                 survey.lake->level, input.name, survey.lake->level - survey.river, format_volume(facts.volume));
  }
  if (input.failure == Failure::none || input.is_level_pool) return;
  const bool is_as_given = setting.site.ground_under_dam.empty() && !input.is_from_register();
  const double share = trapped_share(facts, input.breach.bottom_level.value_or(-never),
                                     is_as_given ? survey.at_line : survey.river, setting);
  if (share > 0.15) {
    warnings.add(input.origin,
                 "{:.0f} % of the water stored behind dam '{}' cannot reach the breach and leave: it is trapped behind "
                 "higher ground in the DEM. Give the dam's volume and height, and its bed is shaped to drain.",
                 100 * share, input.name);
  }
}

/// A level pool's surface stays flat. A real one does only if waves cross it several times while the breach grows
/// (Goodell and Wahlin 2009). The lake is taken as nine times as long as it is wide.
void warn_of_quick_breach(const DamFacts& facts, const Breach& breach, Warnings& warnings) {
  const double step = 0.01 * (facts.start_level - facts.bed);
  const double area =
      (extrapolated(view(facts.storage), facts.start_level) - view(facts.storage).at(facts.start_level - step)) / step;
  const double crossing_time = 3 * std::sqrt(area) / std::sqrt(facts.measures.gravity * facts.volume / area);
  if (breach.duration < 4 * crossing_time)
    warnings.add(
        facts.input.origin,
        "the breach of dam '{}' forms in {:.0f} s, and a wave needs about {:.0f} s to cross its lake. A level "
        "pool then overstates the peak, by up to 1.8 times. If the DEM has the lake, set routing = \"dynamic\".",
        facts.input.name, breach.duration, crossing_time);
}

void warn_of_regression_range(const DamFacts& facts, const Breach& breach, Warnings& warnings) {
  const DamInput& input = facts.input;
  const DamMeasures& dam = facts.measures;
  if (input.type != DamType::embankment && input.breach.method)
    warnings.add(input.breach.origin, "the regressions were fitted to embankments, and dam '{}' is none.", input.name);
  const double wanted =
      regression_size(input.breach.method.value_or(BreachMethod::froehlich_2008), input.breach, dam).mean_width;
  const double width = breach.bottom_width + breach.side_slope * dam.breach_height;
  if (input.type == DamType::embankment && !input.breach.bottom_width && width < 0.85 * wanted)
    warnings.add(
        input.origin,
        "the breach of dam '{}' is on average {:.0f} m wide, not the regression's {:.0f} m, since its crest is only "
        "{:.0f} m long. Check the line.",
        input.name, width, wanted, dam.crest_length + dam.hidden_length);
  if (input.type == DamType::embankment && (dam.breach_height < 3 || dam.breach_height > 93 || dam.volume > 660e6))
    warnings.add(input.origin,
                 "the breach of dam '{}' is {:.3g} m high under {}. The regressions were fitted to breaches of 3 to 93 "
                 "m and up to 660 million m3, so try other sizes too.",
                 input.name, dam.breach_height, format_volume(dam.volume));
}

}  // namespace

void warn_of_set_up(const DamFacts& facts, const StandingDam* dam, const ValleySurvey& survey,
                    const DamSetting& setting) {
  const DamInput& input = facts.input;
  Warnings& warnings = setting.ground.warnings;
  if (!input.volume) warn_of_lake(facts, survey, setting);
  if (input.height && facts.bed - (input.crest - *input.height) > 0.4 * *input.height)
    warnings.add(input.origin,
                 "the crest of dam '{}' stands only {:.1f} m above the river below it, and its height is {:g} m. Check "
                 "the level and the crest, and that the height is in metres.",
                 input.name, input.crest - facts.bed, *input.height);
  if (setting.ground.domain.spin_up > 0 && std::abs(facts.start_level - input.level) > 0.05 * (input.level - facts.bed))
    warnings.add(input.origin,
                 "the spin-up brings the reservoir of dam '{}' from {:g} m to its steady level of {:.2f} m.",
                 input.name, input.level, facts.start_level);
  if (dam == nullptr || input.failure == Failure::none) return;
  if (input.is_level_pool) warn_of_quick_breach(facts, dam->breach, warnings);
  if (input.failure == Failure::breach && !(input.breach.bottom_width && input.breach.duration))
    warn_of_regression_range(facts, dam->breach, warnings);
}

}  // namespace spate
