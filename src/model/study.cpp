#include "model/study.hpp"

#include <cmath>
#include <numeric>

#include "model/boundaries.hpp"
#include "model/dams.hpp"
#include "model/fields.hpp"

#include "model/features.hpp"
#include "model/ground.hpp"
#include "model/shapes.hpp"

namespace spate {
namespace {

void add_rain(const Scenario& scenario, Study& study, Warnings& warnings) {
  constexpr double to_metres_a_second = 1e-3 / 3600;
  Model& model = study.model;
  model.rain = scenario.rain;
  for (SeriesPoint& point : model.rain) point.value *= to_metres_a_second;
  if (!scenario.infiltration) return;
  model.infiltration = [rates = without_gaps(open_field(*scenario.infiltration, model.grid, {}, warnings), study.bed,
                                             scenario.infiltration->origin)](const Window& window) {
    std::vector<double> values = rates(window);
    for (double& value : values) value *= to_metres_a_second;
    return values;
  };
}

void add_initial_water(const InitialInput& initial, Model& model, Warnings& warnings) {
  const auto open = [&](const std::optional<FieldInput>& input, const geo::RasterOptions& options) {
    return input ? open_field(*input, model.grid, options, warnings) : Field();
  };
  // A blend of two lakes' levels is neither.
  model.level = open(initial.level, {.content = geo::RasterContent::length, .blend = false});
  model.depth = open(initial.depth, {.content = geo::RasterContent::length, .nodata_as = 0});
  model.discharge_x = open(initial.discharge_x, {.nodata_as = 0});
  model.discharge_y = open(initial.discharge_y, {.nodata_as = 0});
  model.concentration = open(initial.concentration, {});
  // The deeper of a level and a depth holds, so a zone sets one and clears the other.
  std::vector<Change> levels;
  std::vector<Change> depths;
  for (const WaterZone& zone : initial.zones) {
    const Footprint area = footprint_of(read_shapes(zone.area, model.grid, warnings), model.grid);
    levels.push_back({area, [level = zone.is_level ? zone.value : NAN](double) { return level; }});
    depths.push_back({area, [depth = zone.is_level ? 0 : zone.value](double) { return depth; }});
  }
  model.level = with_changes(model.level, model.grid, std::move(levels));
  model.depth = with_changes(model.depth, model.grid, std::move(depths));
}

void warn_of_dry_zones(const InitialInput& initial, Study& study, Warnings& warnings) {
  for (const WaterZone& zone : initial.zones) {
    bool is_dry = zone.is_level;
    for_covered_cells(footprint_of(read_shapes(zone.area, study.model.grid, warnings), study.model.grid), *study.bed,
                      [&](Cell cell) { return is_dry = is_dry && study.bed->at(cell) >= zone.value; });
    if (is_dry) warnings.add(zone.area.origin, "it holds no water: its level lies below the ground.");
  }
}

/// Reads every field once, so that bad values are refused before anything is written.
void survey(const Scenario& scenario, Study& study, Warnings& warnings) {
  const Model& model = study.model;
  bool initial_gives_water = false;
  for (const Window& block : model.grid.blocks()) {
    const std::vector<double> bed = model.bed(block);
    const std::int64_t cells = std::ranges::count_if(bed, [](double height) { return !std::isnan(height); });
    if (cells == 0) continue;
    study.domain_cells += cells;
    const std::vector<double> depths = initial_depths(model, block, bed);
    initial_gives_water = initial_gives_water || std::ranges::any_of(depths, [](double depth) { return depth > 0; });
    for (const Field* field :
         {&model.roughness_field, &model.discharge_x, &model.discharge_y, &model.concentration, &model.infiltration}) {
      if (*field) (*field)(block);
    }
  }
  if (study.domain_cells == 0)
    refuse(scenario.terrain.origin(), "the grid holds only nodata. Check the DEM, its nodata value and terrain.clip.");
  const std::optional<FieldInput>& water = scenario.initial.level ? scenario.initial.level : scenario.initial.depth;
  if (water && !initial_gives_water && (scenario.initial.level || water->raster)) {
    warnings.add(water->origin, "it puts no water on the grid: it lies below the ground, or off the DEM.");
  }
}

double stored_volume(const Model& model) {
  double total = 0;
  for (const Window& block : model.grid.blocks()) {
    const std::vector<double> depths = initial_depths(model, block, model.bed(block));
    total += std::accumulate(depths.begin(), depths.end(), 0.0);
  }
  return total * model.grid.cell_area();
}

bool brings_water(const OpenBoundary& boundary, Study& study) {
  const double peak = view(boundary.value).peak(0, study.model.end_time);
  if (boundary.type != BoundaryType::level)
    return (boundary.type == BoundaryType::discharge || boundary.type == BoundaryType::depth) && peak > 0;
  return std::ranges::any_of(boundary.faces, [&](const Face& face) { return study.bed->at(face.cell) < peak; });
}

bool has_water(Study& study) {
  const Model& model = study.model;
  const auto flows = [&](const Series& series) { return view(series).peak(0, model.end_time) > 0; };
  return study.initial_volume > 0 || flows(model.rain) ||
         std::ranges::any_of(model.inflows, flows, &InflowArea::discharge) ||
         std::ranges::any_of(model.boundaries,
                             [&](const OpenBoundary& boundary) { return brings_water(boundary, study); });
}

}  // namespace

Study build_study(const Scenario& scenario, Warnings& warnings, const std::function<void(const Model&)>& check_size) {
  Study study;
  const std::function<void()> inspect_terrain = open_ground(scenario, study, warnings);
  Model& model = study.model;
  model.solute = scenario.solute;
  model.gravity = scenario.gravity;
  model.viscosity = scenario.viscosity;
  model.diffusivity = scenario.diffusivity;
  model.darcy = scenario.friction && scenario.friction->darcy;
  model.law_viscosity = scenario.friction && scenario.friction->second_order ? scenario.viscosity : 0;
  model.end_time = scenario.end_time;
  model.arrival_depth = scenario.output.arrival_depth;
  model.numerics = scenario.numerics;
  model.adaptivity = scenario.adaptivity;
  model.optional_maps = scenario.output.maps;
  add_rain(scenario, study, warnings);
  add_initial_water(scenario.initial, model, warnings);
  const std::optional<FieldInput>& level = scenario.initial.level;
  if (scenario.terrain.vertical_unit.value_or(1) != 1 && level && level->raster) {
    warnings.add(
        level->origin,
        "terrain.vertical_unit is for the DEM alone. Unless this raster declares its unit, it is taken as metres.");
  }
  if (check_size) check_size(model);

  inspect_terrain();
  survey(scenario, study, warnings);
  check_ground_shapes(scenario, study, warnings);
  warn_of_dry_zones(scenario.initial, study, warnings);
  add_dams(scenario, study, warnings);
  add_boundaries(scenario, study, warnings);
  add_features(scenario, study, warnings);

  study.initial_volume = stored_volume(model);
  if (!has_water(study)) {
    refuse(scenario.path.string(),
           "there is no water: the grid starts dry and nothing flows in. Add a [[dam]], an [initial] level above the "
           "ground, an [[inflow]], [rain] or a [[boundary]] that brings water.");
  }
  return study;
}

}  // namespace spate
