#include "mesh/ground.hpp"

#include <cmath>

#include "mesh/input_fields.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "mesh/shared_dem.hpp"
#include "mesh/voids.hpp"
#include "parallel/shares.hpp"

namespace spate {
namespace {

/// Crops the grid to the area, and makes the rest of it nodata. Returns what is left of the whole grid.
Window clip(const ShapeInput& input, geo::Terrain& terrain, Site& site) {
  const geo::Shapes shapes = read_shapes(input, terrain.grid, site.warnings);
  Grid& grid = terrain.grid;
  const Window box = bounding_window(shapes, grid);
  if (box.width <= 0 || box.height <= 0) refuse(input.origin, "the area lies off the DEM. {}", extent_advice(grid));
  grid = grid.cropped(box);
  site.unclipped_bed = [bed = terrain.bed, box](const Window& window) {
    return bed({window.column + box.column, window.row + box.row, window.width, window.height});
  };
  terrain.bed = [bed = site.unclipped_bed, inside = mask_of(shapes, grid)](const Window& window) {
    const std::vector<double> covered = inside(window);
    if (std::ranges::count(covered, 1.0) == 0) return std::vector<double>(window.size(), NAN);
    std::vector<double> heights = bed(window);
    std::ranges::transform(heights, covered, heights.begin(),
                           [](double height, double in) { return in != 0 ? height : NAN; });
    return heights;
  };
  return box;
}

/// Land cover where there is any, and the other field elsewhere.
Field from_landcover(const FrictionInput& friction, const FileInput& file, Field otherwise, const Site& site) {
  return [classes = geo::open_field(file, site.domain.grid, {.blend = false}, site.warnings),
          table = friction.roughness_by_class, built_in = friction.built_in_classes, otherwise = std::move(otherwise),
          bed = site.bed, file, &warnings = site.warnings](const Window& window) {
    std::vector<double> values = otherwise(window);
    const std::vector<double> codes = classes(window);
    const std::vector<double> heights = bed->read(window);
    bool has_gap = false;
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (std::isnan(heights[index])) continue;
      has_gap = has_gap || std::isnan(codes[index]);
      if (std::isnan(codes[index])) continue;
      const auto entry = table.find(codes[index]);
      if (entry == table.end()) {
        refuse(
            file.origin, "'{}' has the class {:g} at {}, which friction.classes does not list. {}", file.path.string(),
            codes[index], in_words(bed->grid().centre(window.cell(index))),
            built_in.empty()
                ? "Add a row for it."
                : fmt::format(
                      "Check that it is a map of {}, resampled by the nearest value only; or give a file of classes.",
                      built_in));
      }
      has_gap = has_gap || std::isnan(entry->second);
      if (!std::isnan(entry->second)) values[index] = entry->second;
    }
    if (has_gap)
      warnings.add(file.origin, "the land cover leaves out part of the domain. friction.coefficient is used there.");
    return values;
  };
}

void warn_of_no_friction(const Origin& origin, std::string_view where, Warnings& warnings) {
  warnings.add(
      origin,
      R"(the coefficient is 0{}, so the water meets no friction and runs too fast. Give a roughness; or for none at )"
      R"(all, set friction.law = "none".)",
      where);
}

/// A raster often holds 0 where nothing was mapped.
Field watched_for_zero(Field roughness, const Site& site, const Origin& origin) {
  return [roughness = std::move(roughness), bed = site.bed, origin, &warnings = site.warnings](const Window& window) {
    std::vector<double> values = roughness(window);
    if (std::ranges::count(values, 0.0) == 0) return values;
    const std::vector<double> heights = bed->read(window);
    if (!std::ranges::equal(values, heights,
                            [](double value, double height) { return value != 0 || is_nodata(height); }))
      warn_of_no_friction(origin, " on part of the ground", warnings);
    return values;
  };
}

void open_roughness(const FrictionInput& friction, Site& site) {
  const Grid& grid = site.domain.grid;
  const Origin& origin = friction.roughness.origin;
  site.domain.darcy = friction.darcy;
  site.domain.law_viscosity = friction.second_order ? site.domain.viscosity : 0;
  if (!friction.roughness.raster && !friction.landcover && friction.zones.empty()) {
    site.domain.roughness = friction.roughness.value;
    if (site.domain.roughness == 0) warn_of_no_friction(origin, "", site.warnings);
    return;
  }
  Field roughness = open_field(friction.roughness, grid, {}, site.warnings);
  if (friction.landcover) roughness = from_landcover(friction, *friction.landcover, roughness, site);
  std::vector<Change> zones;
  for (const FrictionZone& zone : friction.zones)
    zones.push_back({footprint_of(read_shapes(zone.area, grid, site.warnings), grid),
                     [value = zone.roughness](double) { return value; }});
  roughness = with_changes(roughness, grid, std::move(zones));
  site.domain.roughness_field = watched_for_zero(without_gaps(roughness, site.bed, origin), site, origin);
}

}  // namespace

std::function<void()> open_ground(Site& site) {
  const TerrainInput& input = site.scenario.terrain;
  const geo::Terrain whole = geo::open_terrain(input, site.warnings);
  geo::Terrain terrain = whole;
  const auto fill = std::make_shared<VoidFill>();
  site.unclipped_bed = terrain.bed = [bed = whole.bed, fill](const Window& window) {
    std::vector<double> heights = bed(window);
    fill->apply(window, heights);
    return heights;
  };
  const Window kept = input.clip ? clip(*input.clip, terrain, site) : whole.grid.whole();
  const Grid& grid = site.domain.grid = terrain.grid;
  site.pixel_size = terrain.pixel_size;
  site.dem_edge_beyond = terrain.edge_beyond;
  std::vector<Change> edits;
  for (const EditInput& edit : input.edits) {
    edits.push_back({footprint_of(read_shapes(edit.place, grid, site.warnings), grid),
                     [value = edit.value, relative = edit.relative](double height) {
                       return relative || std::isnan(height) ? height + value : value;
                     }});
  }
  site.set_bed(
      with_changes(range_checked(terrain.bed, grid, range::elevation, input.dem.front()), grid, std::move(edits)));
  if (site.scenario.friction) open_roughness(*site.scenario.friction, site);
  const auto dem = site.domain.dem = std::make_shared<SharedDem>(whole, *site.ranks);
  return [whole, dem, fill, kept, &input, &warnings = site.warnings, &ranks = *site.ranks] {
    const Grid part = whole.grid.cropped(kept);
    dem->load(part);
    pool_warnings(ranks, warnings);
    if (!input.nodata || !input.nodata->empty()) dem->find_fill_values();
    const Window band = band_of(part.whole(), ranks.rank, ranks.size);
    dem->fetch(part, band.size() > 0 ? std::vector{band} : std::vector<Window>());
    if (input.voids != Voids::fill) return;
    BlockCache bed(whole.grid, whole.bed);
    BlockCache outline(whole.grid, outline_within(whole.grid, whole.bed, kept, ranks));
    fill->interpolate(bed, outline, kept, input.origin(), warnings);
  };
}

void check_ground_shapes(Site& site) {
  const Grid& grid = site.domain.grid;
  std::multimap<std::size_t, std::pair<Footprint, const Origin*>> by_block;  // so that each block is read once
  const auto add = [&](const ShapeInput& input) {
    const Footprint footprint = footprint_of(read_shapes(input, grid, site.warnings), grid);
    by_block.emplace(grid.block_index({footprint.box.column, footprint.box.row}), std::pair(footprint, &input.origin));
  };
  for (const EditInput& edit : site.scenario.terrain.edits) add(edit.place);
  if (const std::optional<ConditionInput>& input = site.scenario.terrain.condition; input && input->keep)
    add(*input->keep);
  for (const WaterZone& zone : site.scenario.initial.zones) add(zone.area);
  if (site.scenario.friction) {
    for (const FrictionZone& zone : site.scenario.friction->zones) add(zone.area);
  }
  for (const auto& [block, shape] : by_block) {
    bool covers = false;
    for_covered_cells(shape.first, *site.bed, [&](Cell) { return !(covers = true); });
    if (!covers)
      refuse(*shape.second, "it covers no cell of the domain: it lies off the terrain, or is narrower than a cell. {}",
             extent_advice(grid));
  }
}

}  // namespace spate
