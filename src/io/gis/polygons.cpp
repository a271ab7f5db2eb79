#include "io/gis/polygons.hpp"

#include <cpl_conv.h>
#include <gdal_alg.h>
#include <ogrsf_frmts.h>

#include <cmath>

#include "io/gis/geotiff.hpp"
#include "io/gis/memory_raster.hpp"

namespace spate::geo {
namespace {

/// The blocks that hold any class, as one window.
Window classified_part(const Grid& grid, const Field& classes) {
  std::optional<Window> part;
  for (const Window& block : grid.blocks()) {
    if (std::ranges::any_of(classes(block), [](double value) { return !std::isnan(value); }))
      part = hull(part.value_or(block), block);
  }
  return part.value_or(grid.block_at({0, 0}));
}

/// GDAL traces a raster row by row, so the classes go through a file and not through memory.
void trace(GDALDataset& package, const std::filesystem::path& scratch, const Grid& grid, const PolygonLayer& source,
           const std::string& action) {
  const auto require = [&](bool success) { require_success(success ? CE_None : CE_Failure, action); };
  const Window part = classified_part(grid, source.classes);
  Grid cropped = grid.cropped(part);
  cropped.crs.clear();  // it might need a sidecar
  const auto classes_in_part = [&](const Window& block) {
    return source.classes({part.column + block.column, part.row + block.row, block.width, block.height});
  };
  write_geotiff(scratch, cropped, classes_in_part, "", "");
  const GDALDatasetUniquePtr classes(GDALDataset::Open(scratch.c_str(), GDAL_OF_RASTER));
  std::filesystem::remove(scratch);  // it stays open
  OGRSpatialReference crs = parse_crs(grid.crs);
  if (crs.IsEmpty()) require(crs.SetLocalCS("Undefined Cartesian SRS") == OGRERR_NONE);
  OGRLayer* layer = package.CreateLayer(source.name.c_str(), &crs, wkbPolygon, nullptr);
  require(classes != nullptr && layer != nullptr);
  for (const char* name : {"class", "from_m", "to_m", "area_m2"}) {
    OGRFieldDefn field(name, name == std::string("class") ? OFTInteger : OFTReal);
    require(layer->CreateField(&field) == OGRERR_NONE);
  }
  require(package.StartTransaction() == OGRERR_NONE);
  GDALRasterBand* band = classes->GetRasterBand(1);
  require_success(GDALPolygonize(band, band->GetMaskBand(), layer, 0, nullptr, nullptr, nullptr), action);
  for (GIntBig id = 1, count = layer->GetFeatureCount(); id <= count; ++id) {
    const OGRFeatureUniquePtr feature(layer->GetFeature(id));
    require(feature != nullptr);
    const auto index = static_cast<std::size_t>(feature->GetFieldAsInteger(0));
    feature->SetField(1, source.lower_bounds.at(index));
    if (index + 1 < source.lower_bounds.size()) feature->SetField(2, source.lower_bounds[index + 1]);
    feature->SetField(3, feature->GetGeometryRef()->toPolygon()->get_Area());
    require(layer->SetFeature(feature.get()) == OGRERR_NONE);
  }
  require(package.CommitTransaction() == OGRERR_NONE);
}

}  // namespace

void write_polygons(const std::filesystem::path& path, const Grid& grid, const std::vector<PolygonLayer>& layers) {
  start_gdal();
  const std::string action = fmt::format("write '{}'", path.string());
  // Equal runs give equal files. The caller syncs the file, and throws it away if it was cut off.
  const CPLConfigOptionSetter date("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z", false);
  const CPLConfigOptionSetter journal("OGR_SQLITE_JOURNAL", "MEMORY", false);
  const CPLConfigOptionSetter waiting("OGR_SQLITE_SYNCHRONOUS", "OFF", false);
  std::filesystem::remove(path);
  GDALDatasetUniquePtr package(
      GetGDALDriverManager()->GetDriverByName("GPKG")->Create(path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
  require_success(package ? CE_None : CE_Failure, action);
  for (const PolygonLayer& layer : layers) trace(*package, path.string() + ".tif", grid, layer, action);
  close_checked(std::move(package), action);
}

}  // namespace spate::geo
