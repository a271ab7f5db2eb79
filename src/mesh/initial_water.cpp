#include "mesh/initial_water.hpp"

#include "mesh/earlier_run.hpp"
#include "mesh/input_fields.hpp"
#include "mesh/shapes.hpp"

namespace spate {
namespace {

/// A resampled cell at the domain's edge can have ground although its centre is nodata, and would be a hole in the sea.
Field with_edge_cells(Field at_centres, Field in_any_part, const std::shared_ptr<BlockCache>& bed) {
  return [at_centres = std::move(at_centres), in_any_part = std::move(in_any_part), bed](const Window& window) {
    std::vector<double> levels = at_centres(window);
    const std::vector<double> heights = bed->read(window);
    std::vector<double> others;
    for (std::size_t index = 0; index < levels.size(); ++index) {
      if (!is_nodata(levels[index]) || is_nodata(heights[index])) continue;
      const Cell cell = window.cell(index);
      if (std::ranges::none_of(all_sides, [&](Side side) { return is_nodata(bed->at(beyond({cell, side}))); }))
        continue;
      if (others.empty()) others = in_any_part(window);
      levels[index] = others[index];
    }
    return levels;
  };
}

}  // namespace

void open_initial_water(Site& site) {
  const InitialInput& initial = site.scenario.initial;
  Domain& domain = site.domain;
  const auto open = [&](const std::optional<FieldInput>& input, const geo::RasterOptions& options) {
    return input ? open_field(*input, domain.grid, options, site.warnings) : Field();
  };
  // A blend of two lakes' levels is neither.
  domain.level = open(initial.level, {.content = geo::RasterContent::length, .blend = false});
  if (initial.level && initial.level->raster && site.scenario.terrain.cell_size && !site.scenario.terrain.subgrid)
    domain.level = with_edge_cells(
        domain.level, open(initial.level, {.content = geo::RasterContent::length, .from_any_part = true}), site.bed);
  domain.depth = open(initial.depth, {.content = geo::RasterContent::length, .nodata_as = 0});
  domain.discharge_x = open(initial.discharge_x, {.nodata_as = 0});
  domain.discharge_y = open(initial.discharge_y, {.nodata_as = 0});
  domain.concentration = open(initial.concentration, {});
  if (initial.from) open_earlier_run(*initial.from, site);
  // The deeper of a level and a depth holds, so a zone sets one and clears the other.
  std::vector<Change> levels;
  std::vector<Change> depths;
  for (const WaterZone& zone : initial.zones) {
    const Footprint area = footprint_of(read_shapes(zone.area, domain.grid, site.warnings), domain.grid);
    levels.push_back({area, [level = zone.is_level ? zone.value : NAN](double) { return level; }});
    depths.push_back({area, [depth = zone.is_level ? 0 : zone.value](double) { return depth; }});
  }
  domain.level = with_changes(domain.level, domain.grid, std::move(levels));
  domain.depth = with_changes(domain.depth, domain.grid, std::move(depths));
  if (site.scenario.terrain.vertical_unit.value_or(1) != 1 && initial.level && initial.level->raster) {
    site.warnings.add(
        initial.level->origin,
        "terrain.vertical_unit is for the DEM alone. Unless this raster declares its unit, it is taken as metres.");
  }
}

void warn_of_dry_zones(Site& site) {
  for (const WaterZone& zone : site.scenario.initial.zones) {
    bool is_dry = zone.is_level;
    for_covered_cells(footprint_of(read_shapes(zone.area, site.domain.grid, site.warnings), site.domain.grid),
                      *site.bed, [&](Cell cell) { return is_dry = is_dry && site.bed->at(cell) >= zone.value; });
    if (is_dry) site.warnings.add(zone.area.origin, "it holds no water: its level lies below the ground.");
  }
}

}  // namespace spate
