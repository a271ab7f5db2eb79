#include "mesh/places.hpp"

#include <cmath>

#include "io/gis/raster.hpp"

namespace spate {
namespace {

/// To the millimetre, without trailing zeros.
std::string coordinate(double metres) { return fmt::format("{:.12g}", std::round(metres * 1000) / 1000); }

}  // namespace

std::string in_words(Point point) { return fmt::format("x = {}, y = {}", coordinate(point.x), coordinate(point.y)); }

std::string extent_advice(const Grid& grid) {
  return fmt::format(
      "Give coordinates as [x, y] in the grid's metres ({}): x runs from {} to {} and y from {} to {}. "
      "For degrees, write {{ points = [[longitude, latitude], ...], crs = \"EPSG:4326\" }}.",
      geo::crs_name(grid), coordinate(grid.west), coordinate(grid.east()), coordinate(grid.south()),
      coordinate(grid.north));
}

Cell domain_cell(Point point, BlockCache& bed, const Origin& origin) {
  const std::optional<Cell> cell = bed.grid().cell_at(point);
  if (!cell) refuse(origin, "the point {} is off the grid. {}", in_words(point), extent_advice(bed.grid()));
  if (std::isnan(bed.at(*cell)))
    refuse(origin, "the point {} is on a nodata cell, outside the domain. Move it onto the terrain.", in_words(point));
  return *cell;
}

Cell owning_cell(Subgrid& subgrid, Cell pixel, const TerrainInput& terrain) {
  const std::optional<Cell> owner = subgrid.owner(pixel);
  if (!owner)
    refuse(terrain.subgrid_origin,
           "the ground at {} is too narrow for a cell. Lower terrain.cell_size, or move what stands there.",
           in_words(subgrid.pixels().grid.centre(pixel)));
  return *owner;
}

}  // namespace spate
