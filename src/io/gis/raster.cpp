#include "io/gis/raster.hpp"

#include <gdal_alg.h>

#include <cmath>

#include "io/gis/choose_grid.hpp"
#include "io/gis/clean_raster.hpp"
#include "io/gis/fill_values.hpp"
#include "io/gis/memory_raster.hpp"
#include "io/gis/mosaic.hpp"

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

Field field_of(const std::shared_ptr<CleanRaster>& raster, const Grid& grid, const RasterOptions& options,
               Warnings& warnings) {
  const OGRSpatialReference grid_crs = parse_crs(grid.crs);
  const Transformation to_grid = make_transformation(raster->crs(), grid_crs, raster->file().origin);
  if (to_grid) warn_of_guessed_datum(raster->crs(), grid_crs, raster->centre(), raster->file().path.string(), warnings);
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
  const GDALResampleAlg method = options.from_any_part                      ? GRA_Mode
                                 : overlay.coincide || !options.blend       ? GRA_NearestNeighbour
                                 : grid.cell_size > 1.5 * overlay.cell_size ? GRA_Average
                                                                            : GRA_Bilinear;
  return [=](const Window& window) { return raster->warp(placement_of(grid), grid.crs, window, method); };
}

std::function<std::optional<Side>(Point)> edge_finder(CleanRaster& dem, const Grid& grid) {
  const auto to_dem =
      std::make_shared<Transformation>(make_transformation(parse_crs(grid.crs), dem.crs(), dem.file().origin));
  const Placement placement = dem.placement();
  // The ways that its columns and rows run on the grid, whose x and y are always east and north.
  const Transformation to_grid = make_transformation(dem.crs(), parse_crs(grid.crs), dem.file().origin);
  const auto on_grid = [&](double columns, double rows) {
    return transform(to_grid, dem.centre() + dem.position(columns, rows) - dem.position(0, 0)).value_or(Point{});
  };
  const Point across = on_grid(1, 0) - on_grid(0, 0);
  const Point down = on_grid(0, 1) - on_grid(0, 0);
  const Point size{static_cast<double>(dem.GetRasterXSize()), static_cast<double>(dem.GetRasterYSize())};
  const std::optional<double> middle_longitude =
      dem.crs().IsGeographic() != 0 ? std::optional(dem.position(size.x / 2, size.y / 2).x) : std::nullopt;
  return [=](Point point) -> std::optional<Side> {
    Point at = transform(*to_dem, point).value_or(Point{NAN, NAN});
    if (middle_longitude) at.x = *middle_longitude + std::remainder(at.x - *middle_longitude, 360);
    const Point pixel = pixel_at(placement, at);
    const Point outside{pixel.x - std::clamp(pixel.x, 0.0, size.x), pixel.y - std::clamp(pixel.y, 0.0, size.y)};
    if (!(std::abs(outside.x) + std::abs(outside.y) > 0)) return std::nullopt;
    const Point outwards = std::abs(outside.x) > std::abs(outside.y) ? outside.x * across : outside.y * down;
    if (std::abs(outwards.x) > std::abs(outwards.y)) return outwards.x > 0 ? Side::east : Side::west;
    return outwards.y > 0 ? Side::north : Side::south;
  };
}

/// The DEM's pixels under a grid.
std::function<Window(const Grid&)> pixel_finder(const CleanRaster& dem, const Grid& whole) {
  return [to_dem =
              std::make_shared<Transformation>(make_transformation(parse_crs(whole.crs), dem.crs(), dem.file().origin)),
          placement = dem.placement(), extent = dem.source().extent](const Grid& grid) {
    const Box area = grid.box();
    Box box;
    for (const Point point : outline_of(area.most - area.least))
      box.include(pixel_at(placement, transform(*to_dem, area.least + point).value_or(Point{NAN, NAN})));
    if (!(length(box.least) + length(box.most) < 1e10)) return Window{};
    return overlap(extent, grown({std::llround(box.least.x), std::llround(box.least.y),
                                  std::llround(box.most.x - box.least.x), std::llround(box.most.y - box.least.y)},
                                 2));
  };
}

}  // namespace

Field open_field(const FileInput& file, const Grid& grid, const RasterOptions& options, Warnings& warnings) {
  const auto raster = std::make_shared<CleanRaster>(open_raster({file}, options, warnings), options.nodata_as);
  if (raster->crs().IsEmpty() && !grid.mirrored_crs.empty() && !grid.cell_at(raster->centre()))
    raster->assume_crs(parse_crs(grid.mirrored_crs));
  if (grid.crs.empty() && raster->crs().IsGeographic() != 0) {
    refuse(file.origin, "'{}' is in degrees, but the DEM has no CRS to put it in. Set terrain.crs.",
           file.path.string());
  }
  return field_of(raster, grid, options, warnings);
}

Terrain open_terrain(const TerrainInput& input, Warnings& warnings) {
  const RasterOptions options{RasterContent::height, input.vertical_unit, input.counts_down,
                              input.nodata.value_or(std::vector<double>())};
  RasterSource source = open_raster(input.dem, options, warnings);
  const auto kept = std::make_shared<KeptBlocks>(source.extent, source.read);
  source.read = std::bind_front(&KeptBlocks::read, kept);
  const auto dem = std::make_shared<CleanRaster>(std::move(source), NAN);
  if (dem->source().is_grey_picture) {
    warnings.add(
        dem->file().path.string(),
        "it is an 8-bit picture, such as a hillshade, whose greys from 0 to 255 are taken as metres. Export the "
        "heights instead; or if these are heights, set terrain.vertical_unit.");
  }
  const auto [grid, pixel_size] = choose_grid(*dem, input, warnings);
  // While the DEM still has its own CRS.
  const auto edges = edge_finder(*dem, grid);
  const auto pixels_under = pixel_finder(*dem, grid);
  const auto find_fill = [dem, &warnings](const Window& pixels, const JoinLists& join) {
    find_fill_values(*dem, pixels, join, warnings);
  };
  return {grid,
          field_of(dem, grid, options, warnings),
          edges,
          find_fill,
          pixel_size,
          pixels_under,
          kept,
          !dem->source().has_warped_tiles,
          dem->source().plain_file};
}

std::vector<double> interpolate_nodata(std::vector<double> values, const Window& window) {
  MemoryRaster raster(placement_of(Grid{}), window, NAN);
  raster.set_values(std::move(values));
  CPLStringList options;
  options.AddString("TEMP_FILE_DRIVER=MEM");
  require_success(
      GDALFillNodata(raster.dataset().GetRasterBand(1), nullptr, static_cast<double>(window.width + window.height), 0,
                     0, options.List(), nullptr, nullptr),
      "fill a void");
  return raster.values();
}

std::string crs_name(const Grid& grid) { return grid.crs.empty() ? "no CRS" : parse_crs(grid.crs).GetName(); }

std::string gdal_version() { return GDALVersionInfo("RELEASE_NAME"); }

}  // namespace spate::geo
