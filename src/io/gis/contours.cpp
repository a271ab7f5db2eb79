#include "io/gis/contours.hpp"

#include <gdal_alg.h>

#include "io/gis/memory_raster.hpp"
#include "io/gis/vector_layers.hpp"

namespace spate::geo {

std::vector<Contour> contours_of(const Grid& grid, std::vector<double> values, const std::vector<double>& levels) {
  if (levels.empty() || std::ranges::all_of(values, is_nodata)) return {};
  start_gdal();
  const std::string action = "trace contours";
  MemoryRaster raster(placement_of(grid), grid.whole(), NAN);
  raster.set_values(std::move(values));
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName("Memory");
  const GDALDatasetUniquePtr store((driver != nullptr ? driver : GetGDALDriverManager()->GetDriverByName("MEM"))
                                       ->Create("", 0, 0, 0, GDT_Unknown, nullptr));
  OGRLayer* layer = store ? store->CreateLayer("contours", nullptr, wkbLineString, nullptr) : nullptr;
  OGRFieldDefn field("value", OFTReal);
  require_success(layer != nullptr && layer->CreateField(&field) == OGRERR_NONE ? CE_None : CE_Failure, action);
  CPLStringList options;
  options.SetNameValue("FIXED_LEVELS", fmt::format("{}", fmt::join(levels, ",")).c_str());
  options.SetNameValue("NODATA", "nan");
  options.SetNameValue("ELEV_FIELD", "0");
  require_success(GDALContourGenerateEx(raster.dataset().GetRasterBand(1), layer, options.List(), nullptr, nullptr),
                  action);
  std::vector<Contour> contours;
  for (const OGRFeatureUniquePtr& feature : *layer) {
    Shapes shapes;
    add_geometry(*feature->GetGeometryRef(), shapes);
    for (Polyline& line : shapes.lines) contours.push_back({feature->GetFieldAsDouble(0), std::move(line)});
  }
  return contours;
}

}  // namespace spate::geo
