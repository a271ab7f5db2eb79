#include "model/ground.hpp"

#include <cmath>

#include "model/fields.hpp"
#include "model/places.hpp"
#include "model/shapes.hpp"

namespace spate {
namespace {

/// Crops the grid to the area, and makes the rest of it nodata.
void clip(const ShapeInput& input, geo::Terrain& terrain, Warnings& warnings) {
  const geo::Shapes shapes = read_shapes(input, terrain.grid, warnings);
  Grid& grid = terrain.grid;
  const Window box = bounding_window(shapes, grid);
  if (box.width <= 0 || box.height <= 0) refuse(input.origin, "the area lies off the DEM. {}", extent_advice(grid));
  grid = {box.width,
          box.height,
          grid.west + static_cast<double>(box.column) * grid.cell_size,
          grid.north - static_cast<double>(box.row) * grid.cell_size,
          grid.cell_size,
          grid.crs};
  terrain.bed = [bed = terrain.bed, inside = mask_of(shapes, grid), box](const Window& window) {
    const std::vector<double> covered = inside(window);
    if (std::ranges::count(covered, 1.0) == 0) return std::vector<double>(window.size(), NAN);
    std::vector<double> heights = bed({window.column + box.column, window.row + box.row, window.width, window.height});
    std::ranges::transform(heights, covered, heights.begin(),
                           [](double height, double in) { return in != 0 ? height : NAN; });
    return heights;
  };
}

/// Land cover where there is any, and the other field elsewhere.
Field from_landcover(const FrictionInput& friction, const FileInput& file, Field otherwise, const Study& study,
                     Warnings& warnings) {
  return [classes = geo::open_field(file, study.model.grid, {.blend = false}, warnings),
          table = friction.roughness_by_class, otherwise = std::move(otherwise), bed = study.bed, file,
          &warnings](const Window& window) {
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
        refuse(file.origin, "'{}' has the class {:g} at {}, which friction.classes does not list. Add a row for it.",
               file.path.string(), codes[index], in_words(bed->grid().centre(window.cell(index))));
      }
      values[index] = entry->second;
    }
    if (has_gap)
      warnings.add(file.origin, "the land cover leaves out part of the domain. friction.coefficient is used there.");
    return values;
  };
}

void open_roughness(const FrictionInput& friction, Study& study, Warnings& warnings) {
  const Grid& grid = study.model.grid;
  if (!friction.roughness.raster && !friction.landcover && friction.zones.empty()) {
    study.model.roughness = friction.roughness.value;
    return;
  }
  Field roughness = open_field(friction.roughness, grid, {}, warnings);
  if (friction.landcover) roughness = from_landcover(friction, *friction.landcover, roughness, study, warnings);
  for (const FrictionZone& zone : friction.zones) {
    roughness = changed_where(roughness, mask_of(read_shapes(zone.area, grid, warnings), grid),
                              [value = zone.roughness](double) { return value; });
  }
  study.model.roughness_field = without_gaps(roughness, study.bed, friction.roughness.origin);
}

void require_on_domain(const ShapeInput& input, BlockCache& bed, Warnings& warnings) {
  bool covers = false;
  for_covered_cells(read_shapes(input, bed.grid(), warnings), bed, [&](Cell) { return !(covers = true); });
  if (!covers)
    refuse(input.origin, "it covers no cell of the domain: it lies off the terrain, or is narrower than a cell. {}",
           extent_advice(bed.grid()));
}

}  // namespace

void set_bed(Study& study, Field bed) {
  study.bed = std::make_shared<BlockCache>(study.model.grid, std::move(bed));
  study.model.bed = [cache = study.bed](const Window& window) { return cache->read(window); };
}

void open_ground(const Scenario& scenario, Study& study, Warnings& warnings) {
  geo::Terrain terrain = geo::open_terrain(scenario.terrain, warnings);
  if (scenario.terrain.clip) clip(*scenario.terrain.clip, terrain, warnings);
  const Grid& grid = study.model.grid = terrain.grid;
  study.dem_edge_beyond = terrain.edge_beyond;
  Field bed = range_checked(terrain.bed, grid, range::elevation, scenario.terrain.dem);
  for (const EditInput& edit : scenario.terrain.edits) {
    bed = changed_where(bed, mask_of(read_shapes(edit.place, grid, warnings), grid),
                        [value = edit.value, relative = edit.relative](double height) {
                          return relative || std::isnan(height) ? height + value : value;
                        });
  }
  set_bed(study, bed);
  if (scenario.friction) open_roughness(*scenario.friction, study, warnings);
}

void check_ground_shapes(const Scenario& scenario, Study& study, Warnings& warnings) {
  for (const EditInput& edit : scenario.terrain.edits) require_on_domain(edit.place, *study.bed, warnings);
  if (!scenario.friction) return;
  for (const FrictionZone& zone : scenario.friction->zones) require_on_domain(zone.area, *study.bed, warnings);
}

}  // namespace spate
