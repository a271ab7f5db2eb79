// From the population's file to the cells.
#include <numeric>
#include <utility>

#include "consequences/people.hpp"
#include "core/text.hpp"
#include "io/gis/raster_pixels.hpp"

namespace spate {
namespace {

double whole_area(const Area& area) {
  return std::accumulate(area.begin(), area.end(), 0.0,
                         [](double sum, const Polygon& polygon) { return sum + area_of(polygon); });
}

/// m2 that a pixel's value is for, or zero for a count.
double density_area_of(const geo::RasterPixels& raster, const FileInput& file) {
  const std::string unit = lower_case(raster.unit());
  if (unit.find("km") != std::string::npos || unit.find("kilomet") != std::string::npos) return 1e6;
  if (has_word(unit, "ha hectare pph")) return 1e4;
  if (has_word(file.path.stem().string() + " " + unit, "density dens densities popdens pd pph km2 sqkm"))
    refuse(
        file.origin,
        R"('{}' seems to hold densities, and not the people in each pixel. Say which, as in {{ file = "...", unit = "per_km2" }}; or "per_ha", or "people".)",
        file.path.string());
  return 0;
}

}  // namespace

void People::add(std::optional<Cell> cell, double count) {
  (cell ? on_grid_ : outside_) += count;
  if (cell && flood_.land.contains(*cell)) flooded_.set(*cell, flooded_.at(*cell) + count);
  if (cell && flood_.lake.contains(*cell)) in_water_ += count;
}

void People::spread(const Area& area, double count) {
  const Grid& grid = flood_.grid;
  Box box;
  for (const Polygon& polygon : area) std::ranges::for_each(polygon[0], [&](Point point) { box.include(point); });
  const double whole = whole_area(area);
  if (!(whole > 0) || !box.meets(grid.box()))
    return add(std::isnan(whole) ? std::nullopt : grid.cell_at(box.centre()), count);
  const bool is_inside = grid.box().holds(box.least) && grid.box().holds(box.most);
  if (is_inside && !flood_.may_reach(grid.window_over(box))) {
    on_grid_ += count;
    return;
  }
  const auto for_cells = [&](const CellShare& visit) {
    for (const Polygon& polygon : area) for_covered_areas(grid, polygon, visit);
  };
  double wet = 0;
  double dry = 0;
  double built = 0;
  bool is_reached = false;
  for_cells([&](Cell cell, double part) {
    const bool is_lake = flood_.lake.contains(cell);
    (is_lake ? wet : dry) += part;
    built += !is_lake && built_.contains(cell) ? part : 0;
    is_reached = is_reached || flood_.land.contains(cell);
  });
  const double beyond = is_inside ? 0 : std::max(whole - wet - dry, 0.0);
  const double inside = beyond > 1e-9 * whole ? count * dry / (dry + beyond) : count;
  outside_ += count - inside;
  on_grid_ += inside;
  if (dry == 0) in_water_ += inside;
  if (!is_reached) return;
  for_cells([&](Cell cell, double part) {
    if (flood_.land.contains(cell) && (built == 0 || built_.contains(cell)))
      flooded_.set(cell, flooded_.at(cell) + inside * part / (built > 0 ? built : dry));
  });
}

void People::read_raster(const ShapeInput& source) {
  const FileInput& file = source.file.value();
  Warnings& warnings = assessment_.warnings;
  const geo::RasterPixels raster(file, source.crs, flood_.grid, warnings);
  const double density_area =
      assessment_.exposure.density_area ? *assessment_.exposure.density_area : density_area_of(raster, file);
  Area pixel{{{}}};
  double densest = 0;
  raster.for_each([&](const Polyline& corners, double value) {
    pixel[0][0] = corners;
    const double area = area_of(pixel[0]);
    const double count = density_area > 0 ? value * area / density_area : value;
    densest = std::fmax(densest, area >= 2500 ? count / area : 0);
    if (std::isfinite(count)) spread(pixel, count);
  });
  if (density_area == 0) outside_ += raster.sum_elsewhere();
  if (densest > 0.5)
    warnings.add(source.origin,
                 "a pixel has {:.2g} people on each square metre. If the values are densities, set their unit; if that "
                 "one stands for no data, declare it in the file.",
                 densest);

  std::int64_t cells = 0;
  flood_.land.for_each([&](Cell /*cell*/) { ++cells; });
  const std::int64_t stride = std::exchange(cells, 0) / 200'000 * 2 + 1;  // of a large flood, only some are looked at
  std::int64_t missed = 0;
  flood_.land.for_each(
      [&](Cell cell) { missed += cells++ % stride == 0 && !raster.covers(flood_.grid.centre(cell)) ? stride : 0; });
  if (missed > 0)
    warnings.add(
        source.origin,
        "it does not cover about {:.0f} % of the flooded land, whose people are not counted. Give a larger raster.",
        std::clamp(100.0 * static_cast<double>(missed) / static_cast<double>(cells), 1.0, 100.0));
}

void People::read_population() {
  const ExposureInput& exposure = assessment_.exposure;
  const ShapeInput& source = exposure.population.value();
  if (!geo::holds_features(source.file.value())) return read_raster(source);
  const geo::NumberField field = exposure.population_field.empty()
                                     ? geo::NumberField{"population", "pop people persons inhabitants", true}
                                     : geo::NumberField{exposure.population_field, "", true};
  const double density_area = exposure.density_area.value_or(0);
  std::int64_t blank = 0;
  geo::read_features(
      {source, {ShapeKind::point, ShapeKind::area}, {field}}, flood_.grid, assessment_.warnings,
      [&](geo::Feature& feature) {
        const geo::Shapes& shapes = feature.shapes;
        const double value = feature.numbers[0];
        blank += std::isnan(value) ? 1 : 0;
        if (!(value > 0)) return;
        if (!shapes.area.empty())
          return spread(shapes.area, density_area > 0 ? value * whole_area(shapes.area) / density_area : value);
        if (density_area > 0 && !shapes.empty())
          refuse(source.origin,
                 "points have no area, and so no density. Give the people at each, and leave out the unit.");
        if (shapes.empty() && density_area == 0) add({}, value);
        for (const NamedPoint& named : shapes.points)
          add(flood_.grid.cell_at(named.point), value / static_cast<double>(shapes.points.size()));
      });
  if (blank > 0)
    assessment_.warnings.add(source.origin, "{} of its features have no {}, and count as empty.", blank, field.name);
}

}  // namespace spate
