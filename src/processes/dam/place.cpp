// From the dams' keys to the ground and the water: first all their sites, then their lakes, then the dams themselves.
#include "core/lines.hpp"
#include "mesh/earlier_run.hpp"
#include "mesh/shapes.hpp"
#include "processes/dam/findings.hpp"
#include "processes/dam/lake_bed.hpp"
#include "processes/dam/storage.hpp"

namespace spate {
namespace {

struct DamPlan {
  DamSite site;
  std::optional<ValleySurvey> survey;
  Reservoir reservoir;
};

Polyline profile_along(const Polyline& line, BlockCache& bed) {
  constexpr int pieces = 300;
  Polyline profile;
  for (int piece = 0; piece <= pieces; ++piece) {
    const double along = length(line) * piece / pieces;
    profile.push_back({along, bed.at(station_at(line, along).point)});
  }
  return profile;
}

/// Through the dam, and as far again on both sides.
Polyline axis_through(const DamFacts& facts, const std::optional<ValleySurvey>& survey, double cell_size) {
  const Station centre = station_at(facts.line, facts.breach_centre);
  const Point downstream = (facts.holds_left ? -cell_size : cell_size) * to_left_of(centre.direction);
  Polyline axis{centre.point - downstream, centre.point + downstream};
  if (survey && facts.input.is_from_register()) {
    if (survey->to_foot.size() > 1) {
      axis.pop_back();
      axis.insert(axis.end(), survey->to_foot.begin(), survey->to_foot.end());
    }
    if (survey->to_lake.size() > 1) {
      axis.erase(axis.begin());
      axis.insert(axis.begin(), survey->to_lake.rbegin(), survey->to_lake.rend());
    }
  }
  return extended(axis, std::max(length(facts.line) / 2, 8 * cell_size));
}

void change_bed(Site& site, CellValues<double> heights) {
  if (!heights.empty()) site.set_bed(overlaid(site.domain.bed, std::move(heights)));
}

/// Takes what the DEM shows of the registers' dams out of it.
std::vector<DamPlan> clear_sites(const std::vector<DamInput>& inputs, Site& site) {
  std::vector<DamPlan> plans;
  CellValues<double> ground(NAN);
  for (const DamInput& dam : inputs) {
    DamPlan& plan = plans.emplace_back(DamPlan{locate_dam(dam, *site.bed, site.warnings)});
    if (!dam.is_from_register()) continue;
    const ValleySurvey& survey = plan.survey.emplace(survey_valley(dam, plan.site, {}, *site.bed, site.pixel_size));
    if (survey.bed >= dam.level)
      refuse(
          dam.origin,
          "dam '{}' holds no water: its level of {:g} m is not above {}, {:.1f} m. Give the level as an elevation, and "
          "check the height and the side of the point `reservoir`.",
          dam.name, dam.level, survey.bed > survey.river ? "its crest less its height" : "the river below it",
          survey.bed);
    clear_site(dam, plan.site, survey, *site.bed, ground);
  }
  change_bed(site, std::move(ground));
  return plans;
}

void fill_lakes(const std::vector<DamInput>& inputs, std::vector<DamPlan>& plans, const Barriers& barriers,
                Site& site) {
  CellValues<double> beds(NAN);
  for (std::size_t index = 0; index < plans.size(); ++index) {
    const DamInput& dam = inputs[index];
    auto& [place, survey, reservoir] = plans[index];
    if (!survey || !dam.volume) {
      reservoir = fill_reservoir(dam, place, survey ? std::optional(survey->holds_left) : std::nullopt, barriers,
                                 *site.bed, site.warnings);
    } else if (dam.is_level_pool) {
      reservoir = {.volume = *dam.volume, .on_left = survey->holds_left};
    } else {
      reservoir = carve_lake(dam, place, *survey, barriers, *site.bed, beds, site.warnings);
    }
    if (survey || dam.is_levee()) continue;
    DamInput undecided = dam;
    undecided.in_dem.reset();
    survey = survey_valley(undecided, place, reservoir.on_left, *site.bed, site.pixel_size);
  }
  change_bed(site, std::move(beds));
}

DamFacts first_facts(const DamInput& input, const DamPlan& plan, const Barriers& barriers, Site& site) {
  BlockCache& bed = *site.bed;
  const Reservoir& reservoir = plan.reservoir;
  const Crossing deepest = plan.site.deepest();
  DamFacts facts{.input = input,
                 .line = plan.site.line,
                 .volume = reservoir.volume,
                 .holds_left = reservoir.on_left,
                 .start_level = input.level,
                 .bed = deepest.floor,
                 .lake_area = reservoir.area,
                 .upstream = reservoir.on_left ? deepest.left : deepest.right,
                 .section = profile_along(
                     shifted(plan.site.line, (reservoir.on_left ? -0.75 : 0.75) * bed.grid().cell_size), bed)};
  if (input.is_levee() || !plan.survey) return facts;
  if (input.is_from_register()) {
    facts.bed = input.volume ? plan.survey->bed : std::max(plan.survey->bed, deepest.floor);
    facts.cleared_length = length(plan.survey->to_foot) + length(plan.survey->to_lake);
  }
  if (input.is_level_pool && site.scenario.initial.from)
    facts.start_level = last_pool_level(*site.scenario.initial.from, input.name).value_or(input.level);
  if (site.domain.spin_up > 0 && input.spillway.exists())
    facts.start_level = steady_level(input, crest_length_and_area(plan.site, bed.grid().cell_size).first);
  if (input.is_level_pool && input.volume) {
    facts.storage = pool_storage(input, facts.bed);
    return facts;
  }

  // As high as the valley holds it, if that is below the crest.
  CellSet basin = reservoir.cells;
  for (const double share : {1.0, 0.5, 0.25}) {
    const CellSet wider =
        cells_under(std::lerp(input.level, input.crest, share), plan.site, reservoir.on_left, barriers, bed);
    basin.merge(wider);
    if (wider.contains(facts.upstream)) break;
  }
  std::vector<Terrace> ground;
  basin.for_each([&](Cell cell) {
    ground.push_back(
        {reservoir.cells.contains(cell) ? bed.at(cell) : std::max(bed.at(cell), input.level), bed.grid().cell_area()});
  });
  facts.storage = storage_over(std::move(ground), input.level, input.crest);
  if (!input.is_level_pool) facts.basin = std::make_shared<const CellSet>(std::move(basin));
  return facts;
}

/// Some cells at the far end of the lake's deep water, where its river comes in.
std::vector<Cell> head_of(const DamFacts& facts, const CellSet& lake, BlockCache& bed) {
  const Grid& grid = bed.grid();
  const auto is_deep = [&](Cell cell) {
    return lake.contains(cell) && bed.at(cell) < std::lerp(facts.input.level, facts.bed, 0.2);
  };
  const Point dam = grid.centre(facts.upstream);
  Cell head = facts.upstream;
  lake.for_each([&](Cell cell) {
    if (is_deep(cell) && length(grid.centre(cell) - dam) > length(grid.centre(head) - dam)) head = cell;
  });
  const double radius = std::clamp(std::sqrt(facts.lake_area) / 6 / grid.cell_size, 2.0, 60.0);
  const Window near = grown({head.column, head.row, 1, 1}, std::llround(radius));
  std::vector<Cell> cells{head};
  for (std::size_t index = 0; index < near.size(); ++index) {
    if (near.cell(index) != head && is_deep(near.cell(index))) cells.push_back(near.cell(index));
  }
  return cells;
}

void add_water(const DamFacts& facts, const DamPlan& plan, const Barriers& barriers, Site& site) {
  const DamInput& input = facts.input;
  Domain& domain = site.domain;
  CellSet cells = plan.reservoir.cells;
  if (facts.start_level > input.level)
    cells.merge(cells_under(facts.start_level, plan.site, facts.holds_left, barriers, *site.bed));
  std::optional<Window> box;
  cells.for_each([&](Cell cell) {
    const Window one{cell.column, cell.row, 1, 1};
    box = hull(box.value_or(one), one);
  });
  const Footprint pool{mask_of(cells), box.value_or(domain.grid.whole())};
  domain.level = with_changes(domain.level, domain.grid,
                              {{pool, [level = facts.start_level](double other) { return std::fmax(level, other); }}});
  if (input.concentration)
    domain.concentration = with_changes(domain.concentration, domain.grid,
                                        {{pool, [value = *input.concentration](double) { return value; }}});
  site.reservoirs.push_back(
      {.name = input.name,
       .level = input.level,
       .cells = std::move(cells),
       .basin = *facts.basin,
       .closes_edge = input.volume.has_value(),
       .head = input.inflow.empty() ? std::vector<Cell>() : head_of(facts, plan.reservoir.cells, *site.bed),
       .inflow = input.inflow,
       .spills = input.spillway.exists(),
       .concentration = input.concentration.value_or(0)});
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

void Dams::add_bypasses(Site& site) {
  const Grid& grid = site.domain.grid;
  for (const DamOutlet& outlet : outlets) {
    outflows[outlet.dam].bypasses = {{site.bypasses.size(), 1}};
    Bypass& bypass =
        site.bypasses.emplace_back(Bypass{outlet.place.point - 0.5 * grid.cell_size * outlet.place.direction, {}});
    for (const Cell& cell : outlet.tail) bypass.to.push_back(grid.centre(cell));
  }
}

void Dams::place(Site& site) {
  Domain& domain = site.domain;
  const std::shared_ptr<BlockCache> given_bed = site.bed;
  std::vector<DamPlan> plans = clear_sites(dam_inputs, site);
  Barriers barriers;
  for (std::size_t index = 0; index < plans.size(); ++index) {
    DamSite& place = plans[index].site;
    place = find_site(dam_inputs[index], place, *site.bed, site.pixel_size, site.warnings);
    for (const Face& face : place.faces) barriers.insert({face, reversed(face)});
  }
  fill_lakes(dam_inputs, plans, barriers, site);

  CellValues<double> tops(NAN);
  for (std::size_t index = 0; index < plans.size(); ++index) {
    const DamInput& input = dam_inputs[index];
    const DamPlan& plan = plans[index];
    const DamSetting setting{plan.site, barriers, plan.reservoir, site};
    DamFacts& facts = dam_facts.emplace_back(first_facts(input, plan, barriers, site));
    std::optional<StandingDam> dam = build_dam(facts, setting);
    if (facts.is_on_grid()) add_water(facts, plan, barriers, site);
    if (!input.is_levee() && plan.survey) warn_of_set_up(facts, dam ? &*dam : nullptr, *plan.survey, setting);
    outflows.push_back(outflow_of(facts, plan.site.faces, *site.bed));
    const Polyline axis = axis_through(facts, plan.survey, domain.grid.cell_size);
    facts.given_profile = profile_along(axis, *given_bed);
    facts.profile = profile_along(axis, *site.bed);
    facts.place_in_profile = project(axis, station_at(facts.line, facts.breach_centre).point).along;
    if (!dam) continue;
    for (const DamPart& part : dam->parts) {
      if (!is_nodata(tops.at(part.cell)))
        refuse(input.origin, "dam '{}' overlaps an earlier one. Draw them as one line, or move them apart.",
               input.name);
      tops.set(part.cell, part.top);
    }
    if (std::optional<DamOutlet> outlet = find_outlet(facts, *dam, setting)) {
      outlet->dam = index;
      outlets.push_back(std::move(*outlet));
    }
    facts.standing = dams.size();
    dams.push_back(std::move(*dam));
  }
  change_bed(site, std::move(tops));
  add_bypasses(site);
}

}  // namespace spate
