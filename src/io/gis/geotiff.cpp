#include "io/gis/geotiff.hpp"

#include <array>
#include <cmath>

#include "io/gis/memory_raster.hpp"

namespace spate::geo {

void write_geotiff(const std::filesystem::path& path, const Grid& grid, const Field& field,
                   const std::string& description, const std::string& unit) {
  start_gdal();
  const std::string action = fmt::format("write '{}'", path.string());
  static_assert(block_size == 256);
  const std::array<const char*, 8> options{"TILED=YES",   "BLOCKXSIZE=256", "BLOCKYSIZE=256",   "COMPRESS=DEFLATE",
                                           "PREDICTOR=3", "ZLEVEL=1",       "BIGTIFF=IF_SAFER", nullptr};
  GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      path.c_str(), static_cast<int>(grid.columns), static_cast<int>(grid.rows), 1, GDT_Float32, options.data()));
  require_success(dataset ? CE_None : CE_Failure, action);
  place(*dataset, placement_of(grid), grid.whole());
  if (!grid.crs.empty()) require_success(dataset->SetProjection(grid.crs.c_str()), action);
  GDALRasterBand* band = dataset->GetRasterBand(1);
  band->SetDescription(description.c_str());
  require_success(band->SetUnitType(unit.c_str()), action);
  require_success(band->SetNoDataValue(map_nodata), action);

  std::vector<float> tile(block_size * block_size);
  for (const Window& block : grid.blocks()) {
    const std::vector<double> values = field(block);
    // GDAL fills the blocks that were never written with nodata, and compresses only one of them.
    if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
    std::ranges::fill(tile, map_nodata);
    for (std::int64_t row = 0; row < block.height; ++row) {
      const double* from = &values[row * block.width];
      std::transform(from, from + block.width, &tile[row * block_size],
                     [](double value) { return static_cast<float>(std::isnan(value) ? map_nodata : value); });
    }
    require_success(band->WriteBlock(static_cast<int>(block.column / block_size),
                                     static_cast<int>(block.row / block_size), tile.data()),
                    action);
  }
  close_checked(std::move(dataset), action);
  // GDAL only warns if it cannot write the sidecar.
  if (!grid.crs.empty() && grid_of_map(path).crs.empty())
    throw std::runtime_error(
        fmt::format("Could not {} with its CRS. Check the disk, and that GDAL_PAM_ENABLED is not off.", action));
}

Grid grid_of_map(const std::filesystem::path& path) {
  const GDALDatasetUniquePtr map =
      open_input({.path = std::filesystem::absolute(path), .origin = path}, GDAL_OF_RASTER);
  std::array<double, 6> placement{};
  require_success(GDALGetGeoTransform(map.get(), placement.data()), fmt::format("read '{}'", path.string()));
  const OGRSpatialReference crs = horizontal_crs(map->GetSpatialRef());
  return {map->GetRasterXSize(), map->GetRasterYSize(), placement[0],
          placement[3],          placement[1],          crs.IsEmpty() ? "" : to_wkt(crs)};
}

Field open_map(const std::filesystem::path& path) {
  return [path, map = std::shared_ptr(open_input({.path = std::filesystem::absolute(path), .origin = path},
                                                 GDAL_OF_RASTER))](const Window& window) {
    std::vector<double> values(window.size());
    const auto [width, height] = std::pair(static_cast<int>(window.width), static_cast<int>(window.height));
    GDALRasterBand* band = map->GetRasterBand(1);
    require_success(band->RasterIO(GF_Read, static_cast<int>(window.column), static_cast<int>(window.row), width,
                                   height, values.data(), width, height, GDT_Float64, 0, 0, nullptr),
                    fmt::format("read '{}'", path.string()));
    require_success(band->FlushCache(false), fmt::format("read '{}'", path.string()));  // each block is read once
    std::ranges::replace(values, map_nodata, NAN);
    return values;
  };
}

}  // namespace spate::geo
