#include "processes/dam/structure.hpp"

#include <cmath>
#include <utility>

#include "core/lines.hpp"
#include "mesh/places.hpp"

namespace spate {
namespace {

double solver_cell_size(const Site& site) {
  return site.scenario.terrain.subgrid ? site.scenario.terrain.cell_size.value_or(0) : site.domain.grid.cell_size;
}

class DamBuilder {
 public:
  DamBuilder(DamFacts& facts, const DamSetting& setting)
      : facts_(facts),
        input_(facts.input),
        site_(setting.site),
        barriers_(setting.barriers),
        reservoir_(setting.reservoir),
        ground_(setting.ground),
        bed_(*ground_.bed),
        warnings_(ground_.warnings) {}

  std::optional<StandingDam> build(bool has_wall) {
    const Crossing deepest = site_.deepest();
    const double centre = facts_.breach_centre = breach_centre(deepest);
    StandingDam dam{.start = input_.start,
                    .trigger_level = input_.trigger_level,
                    .trigger_cell = reservoir_.on_left != input_.is_level_pool ? deepest.left : deepest.right};
    if (site_.reservoir && !input_.is_level_pool && !input_.is_from_register())
      dam.trigger_cell = domain_cell(*site_.reservoir, bed_, input_.origin);
    const std::set<Cell> wall = has_wall ? wall_cells() : std::set<Cell>();
    for (const Cell& cell : wall) dam.parts.push_back(part_at(cell, std::max(bed_.at(cell), input_.crest), centre));
    for (const auto& [cell, ground] : site_.ground_under_dam) {
      if (!wall.contains(cell)) dam.parts.push_back(part_at(cell, bed_.at(cell), centre));
    }
    if (input_.failure == Failure::breach) {
      dam.breach = plan_breach(dam.parts, centre);
      dam.is_cut = !input_.is_level_pool && fits_the_cells(dam.breach);
      return dam;
    }
    measure(site_.crest, facts_.bed);
    dam.is_cut = !input_.is_level_pool;
    dam.breach = input_.is_level_pool ? complete_breach(input_, site_.crest, facts_.bed, facts_.measures)
                                      : Breach{.top = site_.crest,
                                               .bottom = -wall_height,
                                               .bottom_width = wall_height,
                                               .side_slope = 0,
                                               .duration = 0};
    const bool is_gone = dam.is_cut && input_.failure == Failure::instant && input_.start == 0 &&
                         site_.ground_under_dam.empty() && ground_.domain.spin_up == 0;
    return is_gone ? std::nullopt : std::optional(dam);
  }

 private:
  /// Every face that the line crosses has its downstream cell raised, so the wall is tight at any angle and takes
  /// nothing from the reservoir. A second layer makes it a broad crest: one alone would, on a slant, spill over
  /// the whole length of its staircase.
  [[nodiscard]] std::set<Cell> wall_cells() const {
    constexpr int thickness = 2;
    std::set<Cell> wall;
    std::vector<Cell> layer;
    const auto add = [&](Cell cell) {
      if (!std::isnan(bed_.at(cell)) && !reservoir_.cells.contains(cell) && wall.insert(cell).second)
        layer.push_back(cell);
    };
    for (const Face& face : site_.faces) add(reservoir_.on_left ? beyond(face) : face.cell);
    for (int count = 1; count < thickness; ++count) {
      for (const Cell& cell : std::exchange(layer, {})) {
        for (const Side side : all_sides) {
          if (!barriers_.contains({cell, side})) add(beyond({cell, side}));
        }
      }
    }
    return wall;
  }

  [[nodiscard]] DamPart part_at(Cell cell, double top, double centre) const {
    const auto under = site_.ground_under_dam.find(cell);
    return {cell, under != site_.ground_under_dam.end() ? under->second : bed_.at(cell), top,
            project(site_.line, bed_.grid().centre(cell)).along - centre};
  }

  [[nodiscard]] double breach_centre(const Crossing& deepest) const {
    if (!site_.breach_centre) return deepest.along;
    const Projection at = project(site_.line, *site_.breach_centre);
    if (std::abs(at.left) > std::max(0.25 * length(site_.line), 2 * bed_.grid().cell_size)) {
      refuse(input_.breach.origin, "the centre lies {:.0f} m from the dam's line. Put it on the line.",
             std::abs(at.left));
    }
    return at.along;
  }

  void measure(double top, double bottom) {
    const double level = input_.failure_level.value_or(
        std::isfinite(input_.trigger_level) ? std::max(facts_.start_level, input_.trigger_level) : facts_.start_level);
    const double volume = input_.is_levee() ? 0
                          : input_.is_level_pool
                              ? extrapolated(view(facts_.storage), level) - view(facts_.storage).at(bottom)
                              : volume_between(bottom, level, site_, barriers_, reservoir_, bed_);
    const auto [crest_length, area] = crest_length_and_area(site_, bed_.grid().cell_size);
    facts_.measures = {.volume = positive_part(volume),
                       .water_depth = positive_part(level - bottom),
                       .breach_height = top - bottom,
                       .dam_height = input_.height.value_or(site_.crest - facts_.bed),
                       .crest_length = crest_length,
                       .section_area = area,
                       .gravity = ground_.domain.gravity,
                       .hidden_length = std::min(length(site_.line) - crest_length, 3 * bed_.grid().cell_size)};
  }

  Breach plan_breach(const std::vector<DamPart>& parts, double centre) {
    const BreachInput& given = input_.breach;
    double top = site_.crest;
    for (const DamPart& part : parts) {
      if (std::abs(part.from_centre) <= bed_.grid().cell_size && !input_.is_from_register())
        top = std::max(top, part.top);
    }
    const double floor = given.centre ? std::max(site_.nearest(centre).floor, facts_.bed) : facts_.bed;
    const double bottom = given.bottom_level.value_or(floor);
    if (bottom >= top)
      refuse(
          given.origin,
          "the breach's bottom, at {:g} m, is not below the crest at {:g} m. Lower bottom_level, or move the centre.",
          bottom, top);
    if (bottom < floor - 0.05 * (top - floor)) {
      warnings_.add(
          given.origin,
          "bottom_level is below the ground at the breach, {:.1f} m. The breach does not cut into the ground.", floor);
    }
    if (given.piping && given.pipe_level &&
        (*given.pipe_level < bottom - 0.05 * (top - bottom) || *given.pipe_level >= top))
      refuse(given.origin,
             "pipe_level, {:g} m, is not between the breach's bottom at {:.1f} m and the crest at {:g} m. Give it as "
             "an elevation.",
             *given.pipe_level, bottom, top);

    measure(top, bottom);
    if (facts_.measures.volume <= 0 && (!given.bottom_width || !given.duration)) {
      refuse(given.origin,
             "no water stands above the breach's bottom, so its size cannot be estimated. Lower bottom_level, or give "
             "bottom_width and duration.");
    }
    const Breach breach = complete_breach(input_, top, bottom, facts_.measures);
    if (mean_width_of(breach) <= 0) refuse(given.origin, "the breach has no width. Raise bottom_width or side_slope.");
    return breach;
  }

  static double mean_width_of(const Breach& breach) {
    return breach.bottom_width + breach.side_slope * (breach.top - breach.bottom);
  }

  /// The flow through a cut changes by up to a fifth with the cells until there are many across it, and the weir law's
  /// does not. An embankment from a register keeps to the law on any cells, as the regressions' sizes are meant for it.
  [[nodiscard]] bool fits_the_cells(const Breach& breach) const {
    const double width = mean_width_of(breach);
    const double cell_size = solver_cell_size(ground_);
    const bool subgrid = ground_.scenario.terrain.subgrid;
    const bool follows_law = input_.type == DamType::embankment && input_.is_from_register();
    const double least_cells = subgrid ? 10 : breach.duration > 0 ? 5 : 3;  // a sudden release is no weir flow
    const bool is_cut = input_.is_levee() || (!follows_law && breach.bottom_width >= facts_.measures.crest_length) ||
                        (!follows_law && width >= least_cells * cell_size);
    if (width < 3 * cell_size && !subgrid) {
      warnings_.add(
          input_.breach.origin, "the breach is on average {:.3g} m wide, under three cells, so {} rough. Set {}.",
          width, is_cut ? "its outflow is" : "the flood just below it is",
          cell_size > 1.5 * ground_.pixel_size ? "terrain.subgrid = true"
                                               : fmt::format("terrain.cell_size = {:.2g} or less", width / 5));
    }
    return is_cut;
  }

  DamFacts& facts_;
  const DamInput& input_;
  const DamSite& site_;
  const Barriers& barriers_;
  const Reservoir& reservoir_;
  Site& ground_;
  BlockCache& bed_;
  Warnings& warnings_;
};

/// The cells in front of a stretch of the line, to its left or right, from one distance to another.
std::vector<Cell> cells_beside(const Polyline& line, double centre, double half_width, double from, double to,
                               const Grid& grid, const std::function<bool(Cell)>& wanted) {
  const Window near =
      grid.window_over(box_around({station_at(line, centre).point}, half_width + std::abs(to) + grid.cell_size));
  const Polyline longer = extended(line, 2 * half_width);
  const double ends = grid.cell_size;
  std::vector<Cell> cells;
  for (std::size_t index = 0; index < near.size(); ++index) {
    const Projection at = project(longer, grid.centre(near.cell(index)));
    const double along = at.along - 2 * half_width;
    if (std::abs(along - centre) <= half_width && along > -ends && along < length(line) + ends &&
        (at.left - from) * (at.left - to) <= 0 && wanted(near.cell(index)))
      cells.push_back(near.cell(index));
  }
  return cells;
}

}  // namespace

std::pair<double, double> crest_length_and_area(const DamSite& site, double cell_size) {
  std::vector<Crossing> crossings = site.crossings;
  std::ranges::sort(crossings, {}, &Crossing::along);
  double span = 0;
  double area = 0;
  for (std::size_t index = 0; index < crossings.size(); ++index) {
    const double here = crossings[index].along;
    const double before = index > 0 ? crossings[index - 1].along : here - cell_size;
    const double after = index + 1 < crossings.size() ? crossings[index + 1].along : here + cell_size;
    const double depth = positive_part(site.crest - crossings[index].floor);
    span += depth > 0 ? (after - before) / 2 : 0;
    area += depth * (after - before) / 2;
  }
  return {span > 0 ? std::min(span, length(site.line)) : length(site.line), area};
}

std::optional<StandingDam> build_dam(DamFacts& facts, const DamSetting& setting) {
  const bool has_wall = !std::isnan(std::exchange(facts.input.crest, setting.site.crest));
  return DamBuilder(facts, setting).build(has_wall);
}

std::optional<DamOutlet> find_outlet(const DamFacts& facts, const StandingDam& dam, const DamSetting& setting) {
  const DamInput& input = facts.input;
  if (dam.is_cut && !dam.breach.starts_as_pipe && !input.spillway.exists()) return {};
  BlockCache& bed = *setting.ground.bed;
  const Grid& grid = bed.grid();
  const double cell_size = solver_cell_size(setting.ground);
  const Breach& breach = dam.breach;
  const double opening = input.failure == Failure::none || breach.bottom_width >= wall_height
                             ? std::max(input.spillway.width, facts.measures.crest_length / 2)
                             : breach.bottom_width + 2 * breach.side_slope * (breach.top - breach.bottom);
  const double half_width = std::max(opening / 2, 0.75 * cell_size);
  const double downstream = facts.holds_left ? -1 : 1;
  const Crossing toes = setting.site.nearest(facts.breach_centre);
  const auto distance_of = [&](Cell toe) {
    return setting.site.ground_under_dam.empty() ? 0 : std::abs(project(facts.line, grid.centre(toe)).left);
  };
  CellSet of_dam;
  for (const DamPart& part : dam.parts) {
    if (part.top > part.ground + 0.05 * (breach.top - facts.bed)) of_dam.insert(part.cell);
  }

  const Station station = station_at(facts.line, facts.breach_centre);
  DamOutlet outlet{.tail_width = 2 * half_width, .place = {station.point, downstream * to_left_of(station.direction)}};
  const double foot = distance_of(facts.holds_left ? toes.right : toes.left);
  outlet.tail = cells_beside(facts.line, facts.breach_centre, half_width, downstream * foot,
                             downstream * (foot + 2 * grid.cell_size + 3.5 * cell_size), grid, [&](Cell cell) {
                               return bed.at(cell) < breach.top && !of_dam.contains(cell) &&
                                      !setting.reservoir.cells.contains(cell);
                             });
  std::ranges::stable_sort(outlet.tail, {}, [&](Cell cell) { return bed.at(cell); });
  if (!input.is_level_pool) {
    const double heel = distance_of(facts.holds_left ? toes.left : toes.right);
    outlet.intake =
        cells_beside(facts.line, facts.breach_centre, half_width + cell_size, 0, -downstream * (heel + 4 * cell_size),
                     grid, [&](Cell cell) { return setting.reservoir.cells.contains(cell); });
  }
  if (outlet.tail.empty() || (outlet.intake.empty() && !input.is_level_pool))
    refuse(input.origin,
           "there is no {} dam '{}' at {}, where its water is to pass. Move the line or the breach's centre, or use a "
           "larger DEM.",
           outlet.tail.empty() ? "low ground just below" : "water just behind", input.name, in_words(station.point));
  return outlet;
}

}  // namespace spate
