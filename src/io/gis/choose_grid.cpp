#include "io/gis/choose_grid.hpp"

#include <cmath>

namespace spate::geo {
namespace {

Point transformed(const Transformation& transformation, Point point, const FileInput& dem) {
  const std::optional<Point> result = transform(transformation, point);
  if (!result)
    refuse(dem.origin, "the coordinates of '{}' do not fit its CRS, or the grid's. Check both.", dem.path.string());
  return *result;
}

OGRSpatialReference utm_zone_of(CleanRaster& dem) {
  const Point centre =
      transformed(make_transformation(dem.crs(), parse_crs("EPSG:4326"), dem.file().origin), dem.centre(), dem.file());
  if (std::abs(centre.y) > 90)
    refuse(dem.file().origin, "'{}' claims to be in degrees, but its coordinates are not. Correct its CRS.",
           dem.file().path.string());
  const int zone = static_cast<int>(std::floor((std::remainder(centre.x, 360) + 180) / 6)) % 60 + 1;
  return parse_crs(fmt::format("EPSG:{}", (centre.y >= 0 ? 32600 : 32700) + zone));
}

/// By how much a CRS in metres misstates lengths at the DEM. UTM, good to 0.1 %, is the yardstick.
double distortion(const OGRSpatialReference& crs, CleanRaster& dem) {
  const FileInput& file = dem.file();
  const Point centre = transformed(make_transformation(dem.crs(), crs, file.origin), dem.centre(), file);
  const Transformation to_utm = make_transformation(crs, utm_zone_of(dem), file.origin);
  const auto error = [&](Point step) {
    return std::abs(
        length(step) / length(transformed(to_utm, centre + step, file) - transformed(to_utm, centre, file)) - 1);
  };
  return std::max(error({100, 0}), error({0, 100}));
}

OGRSpatialReference in_metres(OGRSpatialReference crs, const Origin& origin, Warnings& warnings) {
  if (std::abs(crs.GetLinearUnits() - 1) < 1e-12) return crs;
  const std::string name = crs.GetName();
  warnings.add(origin,
               "'{}' is not in metres. The grid has the same projection in metres: multiply coordinates by {:.10g} for "
               "the scenario.",
               name, crs.GetLinearUnits());
  if (crs.SetLinearUnitsAndUpdateParameters(SRS_UL_METER, 1) != OGRERR_NONE ||
      (crs.IsProjected() != 0 && crs.SetProjCS((name + " in metres").c_str()) != OGRERR_NONE)) {
    refuse(origin, "'{}' cannot be changed to metres ({}). Reproject the DEM.", name, gdal_error());
  }
  return crs;
}

constexpr double most_distortion = 0.01;

OGRSpatialReference requested_crs(CleanRaster& dem, const OGRSpatialReference& wanted, const Origin& origin,
                                  Warnings& warnings) {
  if (wanted.IsProjected() == 0)
    refuse(origin, "'{}' is not a map projection. Name one in metres, or leave the key out for UTM.", wanted.GetName());
  OGRSpatialReference crs = in_metres(wanted, origin, warnings);
  if (const double error = distortion(crs, dem); error > most_distortion) {
    refuse(origin,
           "'{}' misstates lengths at this DEM by {:.0f} %. Name a projection for this region, or leave the key out.",
           wanted.GetName(), 100 * error);
  }
  return crs;
}

OGRSpatialReference choose_crs(CleanRaster& dem, const TerrainInput& input, Warnings& warnings) {
  const FileInput& file = dem.file();
  const OGRSpatialReference wanted = require_crs(input.crs, input.crs_origin);
  const bool names_dems_crs = dem.crs().IsEmpty();
  if (names_dems_crs) dem.assume_crs(wanted);
  if (dem.crs().IsEmpty()) {
    const Point centre = dem.centre();
    if (std::abs(dem.placement()[1]) < 0.005 && std::abs(centre.x) <= 360 && std::abs(centre.y) <= 90) {
      warnings.add(file.path.string(),
                   "it has no CRS and is taken as metres, but its coordinates look like degrees. If they are, set "
                   "terrain.crs = \"EPSG:4326\".");
    }
    return dem.crs();
  }
  if (dem.crs().IsGeographic() == 0 && std::abs(dem.crs().GetLinearUnits() - 1) > 1e-12 &&
      !dem.source().vertical_unit) {
    refuse(
        file.origin,
        R"(the coordinates of '{}' are not in metres, and it does not say what its heights are in. Set terrain.vertical_unit to "m", "ft" or "us-ft".)",
        file.path.string());
  }
  if (!names_dems_crs && !wanted.IsEmpty()) return requested_crs(dem, wanted, input.crs_origin, warnings);
  if (dem.crs().IsGeographic() != 0) return utm_zone_of(dem);
  OGRSpatialReference crs = in_metres(dem.crs(), file.path.string(), warnings);
  if (crs.IsProjected() == 0 || distortion(crs, dem) <= most_distortion) return crs;
  OGRSpatialReference utm = utm_zone_of(dem);
  warnings.add(file.path.string(),
               "'{}' misstates lengths here by {:.0f} %, so the grid and the scenario's coordinates are in '{}'.",
               crs.GetName(), 100 * distortion(crs, dem), utm.GetName());
  return utm;
}

}  // namespace

std::pair<Grid, double> choose_grid(CleanRaster& dem, const TerrainInput& input, Warnings& warnings) {
  const OGRSpatialReference chosen = choose_crs(dem, input, warnings);
  const std::optional<OGRSpatialReference> turned = facing_north(chosen);
  const OGRSpatialReference& crs = turned ? *turned : chosen;
  if (turned) {
    warnings.add(
        dem.file().path.string(),
        "the axes of '{}' point west and south. The grid has the same projection, counted east and north, and so "
        "have the results. The scenario's coordinates may be in either.",
        chosen.GetName());
  }
  const Transformation to_grid = make_transformation(dem.crs(), crs, dem.file().origin);
  const auto at = [&](double column, double row) {
    return transformed(to_grid, dem.position(column, row), dem.file());
  };
  const double columns = dem.GetRasterXSize();
  const double rows = dem.GetRasterYSize();

  // The finer of the DEM's two spacings, so that no detail is lost.
  const std::array<double, 6>& placement = dem.placement();
  double cell_size = std::min(std::hypot(placement[1], placement[4]), std::hypot(placement[2], placement[5]));
  if (to_grid) {
    const Point middle = at(columns / 2, rows / 2);
    const double spacing =
        std::min(length(at(columns / 2 + 1, rows / 2) - middle), length(at(columns / 2, rows / 2 + 1) - middle));
    const bool only_rescaled =
        dem.crs().IsGeographic() == 0 && std::abs(spacing / (cell_size * dem.crs().GetLinearUnits()) - 1) < 1e-7;
    const double digit = std::pow(10.0, std::floor(std::log10(spacing)) - 1);
    cell_size = only_rescaled ? cell_size * dem.crs().GetLinearUnits() : std::round(spacing / digit) * digit;
  }
  const double pixel_size = cell_size;
  if (!input.subgrid) cell_size = input.cell_size.value_or(cell_size);

  Box box;
  for (const Point pixel : outline_of({columns, rows})) box.include(at(pixel.x, pixel.y));
  const Point least = box.least;
  const Point most = box.most;
  // A last cell that is less than half covered is left out.
  const auto count = [&](double extent) {
    return static_cast<std::int64_t>(std::min(std::round(extent / cell_size), 1e15));
  };
  Grid grid{count(most.x - least.x),     count(most.y - least.y), least.x, most.y, cell_size, to_wkt(crs),
            turned ? to_wkt(chosen) : ""};
  if (grid.columns < 1 || grid.rows < 1) {
    refuse(dem.file().origin,
           "cells of {:g} m are larger than the DEM, which is {:g} by {:g} m. Lower terrain.cell_size.", cell_size,
           most.x - least.x, most.y - least.y);
  }
  return {grid, pixel_size};
}

}  // namespace spate::geo
