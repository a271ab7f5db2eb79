#include "io/gis/geotiff.hpp"

#include <tiffio.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "io/gis/memory_raster.hpp"

namespace spate::geo {
namespace {

constexpr Packing tile_packing{Packing::tiff, map_nodata, {0, 0, block_size, block_size}};

const Bytes& empty_tile() {
  static const Bytes tile = pack_fill(tile_packing);
  return tile;
}

/// GDAL takes no tile that is already compressed. Readers other than GDAL need the empty ones too.
void write_tiles(const std::filesystem::path& path, const Grid& grid, const PackedField& field,
                 const std::string& action) {
  const auto require = [&](bool success) {
    if (!success) throw std::runtime_error(fmt::format("Could not {}: {}.", action, std::strerror(errno)));
  };
  // It warns of GeoTIFF's tags, which stay as they are.
  struct Silence {
    TIFFErrorHandler earlier = TIFFSetWarningHandler(nullptr);
    ~Silence() { TIFFSetWarningHandler(earlier); }
  } const silence;
  const std::unique_ptr<TIFF, decltype(&TIFFClose)> file(TIFFOpen(path.c_str(), "r+m"), TIFFClose);
  require(file != nullptr);
  for_packed_blocks(grid, field, tile_packing, [&](const Window& block, const Bytes& packed) {
    const Bytes& tile = packed.empty() ? empty_tile() : packed;
    const auto size = static_cast<tmsize_t>(tile.size());
    require(TIFFWriteRawTile(file.get(), grid.block_index({block.column, block.row}),
                             const_cast<std::byte*>(tile.data()), size) == size);
  });
  require(TIFFFlush(file.get()) == 1);
}

/// Without decoding it.
bool is_empty_tile(GDALRasterBand& band, const RawFile& file, const Window& block) {
  const auto number = [&](const char* what) {
    const char* text = band.GetMetadataItem(
        fmt::format("BLOCK_{}_{}_{}", what, block.column / block_size, block.row / block_size).c_str(), "TIFF");
    return text != nullptr ? std::strtoull(text, nullptr, 10) : 0;
  };
  return number("SIZE") == empty_tile().size() && file.read(number("OFFSET"), empty_tile().size()) == empty_tile();
}

}  // namespace

void write_geotiff(const std::filesystem::path& path, const Grid& grid, const PackedField& field,
                   const std::string& description, const std::string& unit) {
  start_gdal();
  const std::string action = fmt::format("write '{}'", path.string());
  static_assert(block_size == 256);
  const std::array<const char*, 9> options{"TILED=YES",        "BLOCKXSIZE=256", "BLOCKYSIZE=256",
                                           "COMPRESS=DEFLATE", "PREDICTOR=3",    "ZLEVEL=1",
                                           "BIGTIFF=IF_SAFER", "SPARSE_OK=TRUE", nullptr};
  GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      path.c_str(), static_cast<int>(grid.columns), static_cast<int>(grid.rows), 1, GDT_Float32, options.data()));
  require_success(dataset ? CE_None : CE_Failure, action);
  place(*dataset, placement_of(grid), grid.whole());
  if (!grid.crs.empty()) require_success(dataset->SetProjection(grid.crs.c_str()), action);
  GDALRasterBand* band = dataset->GetRasterBand(1);
  band->SetDescription(description.c_str());
  require_success(band->SetUnitType(unit.c_str()), action);
  require_success(band->SetNoDataValue(map_nodata), action);

  close_checked(std::move(dataset), action);
  write_tiles(path, grid, field, action);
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

std::vector<Window> blocks_with_data(const std::filesystem::path& path) {
  const GDALDatasetUniquePtr map =
      open_input({.path = std::filesystem::absolute(path), .origin = path}, GDAL_OF_RASTER);
  std::vector<Window> blocks = Grid{map->GetRasterXSize(), map->GetRasterYSize()}.blocks();
  GDALRasterBand& band = *map->GetRasterBand(1);
  int width = 0;
  int height = 0;
  band.GetBlockSize(&width, &height);
  const RawFile file(path, RawFile::reading);
  if (width == block_size && height == block_size)
    std::erase_if(blocks, [&](const Window& block) { return is_empty_tile(band, file, block); });
  return blocks;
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
