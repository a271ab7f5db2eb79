#include "geo/raster.hpp"

#include <gdalwarper.h>

#include <cmath>

#include "geo/choose_grid.hpp"
#include "geo/clean_raster.hpp"
#include "geo/memory_raster.hpp"

namespace spate::geo {
namespace {

bool is_whole(double cells) { return std::abs(cells - std::round(cells)) < 1e-4; }

/// How the raster's cells lie on the grid's.
struct Overlay {
  bool coincide;  ///< the same cells, perhaps in another order or with other units
  bool same_order;
  double cell_size;  ///< in the grid's metres
};

Overlay find_overlay(CleanRaster& raster, const Grid& grid, const Transformation& to_grid) {
  const auto in_cells = [&](double column, double row) {
    const Point at = transform(to_grid, raster.position(column, row)).value_or(Point{NAN, NAN});
    return Point{(at.x - grid.west) / grid.cell_size, (grid.north - at.y) / grid.cell_size};
  };
  const double columns = raster.GetRasterXSize();
  const double rows = raster.GetRasterYSize();
  const Point corner = in_cells(0, 0);
  const Point across = in_cells(columns, 0) - corner;
  const Point down = in_cells(0, rows) - corner;
  const auto near = [](double a, double b) { return std::abs(a - b) < 1e-4; };
  const bool coincide = is_whole(corner.x) && is_whole(corner.y) && near(std::abs(across.x), columns) &&
                        near(across.y, 0) && near(down.x, 0) && near(std::abs(down.y), rows);
  const Point middle = in_cells(columns / 2, rows / 2);
  const double area =
      std::abs(cross(in_cells(columns / 2 + 1, rows / 2) - middle, in_cells(columns / 2, rows / 2 + 1) - middle));
  return {coincide, across.x > 0 && down.y > 0, std::sqrt(area) * grid.cell_size};
}

std::vector<double> warp(CleanRaster& raster, const Grid& grid, const Window& window, GDALResampleAlg method,
                         double nodata_as) {
  MemoryRaster target(grid, window, NAN);
  constexpr double tolerance = 1e-3;  // of a cell, in the transformation
  const std::string crs = raster.crs().IsEmpty() ? "" : grid.crs;
  if (GDALReprojectImage(&raster, nullptr, &target.dataset(), crs.empty() ? nullptr : crs.c_str(), method, 0, tolerance,
                         nullptr, nullptr, nullptr) != CE_None) {
    refuse(raster.file().origin,
           "'{}' could not be read onto the grid ({}). Check that the file is whole, and its CRS.",
           raster.file().path.string(), gdal_error());
  }
  std::vector<double> values = target.values();
  std::ranges::replace_if(
      values, [](double value) { return std::isnan(value); }, nodata_as);
  return values;
}

Field field_of(const std::shared_ptr<CleanRaster>& raster, const Grid& grid, const RasterOptions& options) {
  const Transformation to_grid = make_transformation(raster->crs(), parse_crs(grid.crs), raster->file().origin);
  if (!to_grid) raster->assume_crs(OGRSpatialReference());  // nothing to reproject
  const Overlay overlay = find_overlay(*raster, grid, to_grid);
  if (overlay.coincide && overlay.same_order) {
    const Point corner = transform(to_grid, raster->position(0, 0)).value_or(Point{});
    const std::int64_t columns = std::llround((corner.x - grid.west) / grid.cell_size);
    const std::int64_t rows = std::llround((grid.north - corner.y) / grid.cell_size);
    return [=](const Window& window) {
      return raster->read({window.column - columns, window.row - rows, window.width, window.height});
    };
  }
  const GDALResampleAlg method = overlay.coincide || !options.blend         ? GRA_NearestNeighbour
                                 : grid.cell_size > 1.5 * overlay.cell_size ? GRA_Average
                                                                            : GRA_Bilinear;
  return [=](const Window& window) { return warp(*raster, grid, window, method, options.nodata_as); };
}

std::function<std::optional<Side>(Point)> edge_finder(CleanRaster& dem, const Grid& grid) {
  const auto to_dem =
      std::make_shared<Transformation>(make_transformation(parse_crs(grid.crs), dem.crs(), dem.file().origin));
  const Point corner = dem.position(0, 0);
  const Point across = dem.position(1, 0) - corner;
  const Point down = dem.position(0, 1) - corner;
  const Point size{static_cast<double>(dem.GetRasterXSize()), static_cast<double>(dem.GetRasterYSize())};
  const std::optional<double> middle_longitude =
      dem.crs().IsGeographic() != 0 ? std::optional(dem.position(size.x / 2, size.y / 2).x) : std::nullopt;
  return [=](Point point) -> std::optional<Side> {
    Point at = transform(*to_dem, point).value_or(Point{NAN, NAN});
    if (middle_longitude) at.x = *middle_longitude + std::remainder(at.x - *middle_longitude, 360);
    const Point pixel{cross(at - corner, down) / cross(across, down), cross(across, at - corner) / cross(across, down)};
    const Point outside{pixel.x - std::clamp(pixel.x, 0.0, size.x), pixel.y - std::clamp(pixel.y, 0.0, size.y)};
    if (!(std::abs(outside.x) + std::abs(outside.y) > 0)) return std::nullopt;
    const Point outwards = std::abs(outside.x) > std::abs(outside.y) ? outside.x * across : outside.y * down;
    if (std::abs(outwards.x) > std::abs(outwards.y)) return outwards.x > 0 ? Side::east : Side::west;
    return outwards.y > 0 ? Side::north : Side::south;
  };
}

}  // namespace

Field open_field(const FileInput& file, const Grid& grid, const RasterOptions& options, Warnings& warnings) {
  const auto raster = std::make_shared<CleanRaster>(file, options, warnings);
  if (grid.crs.empty() && raster->crs().IsGeographic() != 0) {
    refuse(file.origin, "'{}' is in degrees, but the DEM has no CRS to put it in. Set terrain.crs.",
           file.path.string());
  }
  return field_of(raster, grid, options);
}

Terrain open_terrain(const TerrainInput& input, Warnings& warnings) {
  const RasterOptions options{.is_length = true, .vertical_unit = input.vertical_unit};
  const auto dem = std::make_shared<CleanRaster>(input.dem, options, warnings);
  const Grid grid = choose_grid(*dem, input, warnings);
  const auto edges = edge_finder(*dem, grid);  // while the DEM still has its own CRS
  return {grid, field_of(dem, grid, options), edges};
}

std::string crs_name(const Grid& grid) { return grid.crs.empty() ? "no CRS" : parse_crs(grid.crs).GetName(); }

std::string gdal_version() { return GDALVersionInfo("RELEASE_NAME"); }

}  // namespace spate::geo
