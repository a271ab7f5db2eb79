#include "processes/dam/dams.hpp"

#include <cmath>
#include <utility>

#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "processes/dam/froehlich.hpp"
#include "processes/dam/reservoir.hpp"

namespace spate {
namespace {

/// Builds one dam as it stands, and plans its failure.
class DamBuilder {
 public:
  DamBuilder(const DamInput& input, const DamSite& site, const Barriers& barriers, BlockCache& bed, bool subgrid,
             Warnings& warnings)
      : input_(input),
        site_(site),
        barriers_(barriers),
        bed_(bed),
        subgrid_(subgrid),
        warnings_(warnings),
        reservoir_(fill_reservoir(input, site, barriers, bed, warnings)) {}

  [[nodiscard]] const Reservoir& reservoir() const { return reservoir_; }

  /// Nothing for a dam that is gone at t = 0 and leaves no trace in the DEM.
  [[nodiscard]] std::optional<StandingDam> build(double gravity) const {
    if (input_.failure == Failure::instant && input_.start == 0 && !input_.in_dem) return std::nullopt;
    const Crossing deepest = site_.deepest();
    const double centre = breach_centre(deepest);
    StandingDam dam{.start = input_.start,
                    .trigger_level = input_.trigger_level,
                    .trigger_cell = reservoir_.on_left ? deepest.left : deepest.right};
    if (site_.reservoir) dam.trigger_cell = domain_cell(*site_.reservoir, bed_, input_.origin);
    const std::set<Cell> wall = std::isnan(input_.crest) ? std::set<Cell>() : wall_cells();
    for (const Cell& cell : wall) dam.parts.push_back(part_at(cell, std::max(bed_.at(cell), input_.crest), centre));
    for (const auto& [cell, ground] : site_.ground_under_dam) {
      if (!wall.contains(cell)) dam.parts.push_back(part_at(cell, bed_.at(cell), centre));
    }
    const Breach whole_dam{
        .top = site_.crest, .bottom = -wall_height, .bottom_width = wall_height, .side_slope = 0, .duration = 0};
    dam.breach = input_.failure == Failure::breach ? plan_breach(dam.parts, centre, gravity) : whole_dam;
    return dam;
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

  [[nodiscard]] Breach plan_breach(const std::vector<DamPart>& parts, double centre, double gravity) const {
    const BreachInput& given = input_.breach;
    const double cell_size = bed_.grid().cell_size;
    double top = site_.crest;
    for (const DamPart& part : parts) top = std::abs(part.from_centre) <= cell_size ? std::max(top, part.top) : top;
    const double floor =
        given.centre ? std::ranges::min(site_.crossings, {},
                                        [&](const Crossing& crossing) { return std::abs(crossing.along - centre); })
                           .floor
                     : site_.deepest().floor;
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

    const double level =
        std::isfinite(input_.trigger_level) ? std::max(input_.level, input_.trigger_level) : input_.level;
    const double volume =
        input_.is_levee ? 0 : volume_between(bottom, level, input_, site_, barriers_, reservoir_, bed_);
    if (volume <= 0 && (!given.bottom_width || !given.duration)) {
      refuse(given.origin,
             "no water stands above the breach's bottom, so its size cannot be estimated. Lower bottom_level, or give "
             "bottom_width and duration.");
    }
    const Breach breach = complete_breach(given, top, bottom, volume, gravity);
    const double mean_width = breach.bottom_width + breach.side_slope * (top - bottom);
    if (mean_width <= 0) refuse(given.origin, "the breach has no width. Raise bottom_width or side_slope.");
    if (mean_width < 3 * cell_size && !subgrid_) {
      warnings_.add(given.origin,
                    "the breach is on average {:.3g} m wide, under three cells, so its outflow is rough. Set "
                    "terrain.cell_size = {:.2g} or less.",
                    mean_width, mean_width / 5);
    }
    return breach;
  }

  const DamInput& input_;
  const DamSite& site_;
  const Barriers& barriers_;
  BlockCache& bed_;
  bool subgrid_;
  Warnings& warnings_;
  Reservoir reservoir_;
};

Field raised_to_tops(Field bed, const std::vector<StandingDam>& dams) {
  return [bed = std::move(bed), dams](const Window& window) {
    std::vector<double> heights = bed(window);
    for (const StandingDam& dam : dams) {
      for (const DamPart& part : dam.parts) {
        if (window.contains(part.cell)) heights[window.index(part.cell)] = part.top;
      }
    }
    return heights;
  };
}

}  // namespace

Section outflow_of(const DamFacts& dam, const std::vector<Face>& faces, BlockCache& bed) {
  Section outflow{.name = dam.input.name};
  for (const Face& face : faces) {
    if (!std::isnan(bed.at(face.cell)) && !std::isnan(bed.at(beyond(face))))
      outflow.faces.push_back(dam.holds_left ? face : reversed(face));
  }
  return outflow;
}

void Dams::place(Site& site) {
  std::vector<DamSite> sites;
  Barriers barriers;
  for (const DamInput& dam : dam_inputs) {
    sites.push_back(find_site(dam, *site.bed, site.warnings));
    for (const Face& face : sites.back().faces) barriers.insert({face, reversed(face)});
  }
  Domain& domain = site.domain;
  CellSet built_on;
  std::vector<Change> levels;
  std::vector<Change> concentrations;
  for (std::size_t index = 0; index < sites.size(); ++index) {
    const DamInput& input = dam_inputs[index];
    const DamBuilder builder(input, sites[index], barriers, *site.bed, site.scenario.terrain.subgrid, site.warnings);
    const Footprint pool{mask_of(builder.reservoir().cells), domain.grid.whole()};
    if (!input.is_levee)
      levels.push_back({pool, [level = input.level](double other) { return std::fmax(level, other); }});
    if (input.concentration) concentrations.push_back({pool, [value = *input.concentration](double) { return value; }});
    DamFacts& facts = dam_facts.emplace_back(
        DamFacts{.input = input, .line = sites[index].line, .volume = builder.reservoir().volume});
    facts.input.crest = sites[index].crest;
    facts.holds_left = builder.reservoir().on_left;
    outflows.push_back(outflow_of(facts, sites[index].faces, *site.bed));

    std::optional<StandingDam> dam = builder.build(domain.gravity);
    if (!dam) continue;
    if (!std::ranges::all_of(dam->parts, [&](const DamPart& part) { return built_on.insert(part.cell); })) {
      refuse(input.origin, "dam '{}' overlaps an earlier one. Draw them as one line, or move them apart.", input.name);
    }
    facts.standing = dams.size();
    dams.push_back(std::move(*dam));
  }
  domain.level = with_changes(domain.level, domain.grid, std::move(levels));
  domain.concentration = with_changes(domain.concentration, domain.grid, std::move(concentrations));
  if (!dams.empty()) site.set_bed(raised_to_tops(domain.bed, dams));
}

}  // namespace spate
