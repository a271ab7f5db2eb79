#include "io/gis/plain_raster.hpp"

#include "io/gis/memory_raster.hpp"

namespace spate::geo {

RasterHeader read_header(const FileInput& file) {
  start_gdal();
  Warnings unused;
  const RasterSource source = open_raster_file(file, {}, unused);
  return {source.extent.width,
          source.extent.height,
          source.placement,
          to_wkt(source.crs),
          open_input(file, GDAL_OF_RASTER)->GetRasterBand(1)->GetDescription(),
          source.unit};
}

void write_plain_raster(const FileInput& file, const RasterHeader& header, std::span<const std::byte> values,
                        std::size_t value_size) {
  start_gdal();
  require_crs(header.crs, file.origin);
  const std::string action = fmt::format("write '{}'", file.path.string());
  const GDALDataType type = value_size == 1 ? GDT_Byte : value_size == 4 ? GDT_Float32 : GDT_Float64;
  const auto columns = static_cast<int>(header.columns);
  const auto rows = static_cast<int>(header.rows);
  const auto bands = static_cast<int>(values.size() / value_size / header.columns / header.rows);
  const std::array<const char*, 5> options{"TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER", nullptr};
  GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      file.path.c_str(), columns, rows, bands, type, options.data()));
  require_success(dataset ? CE_None : CE_Failure, action);
  place(*dataset, header.placement, {0, 0, header.columns, header.rows});
  if (!header.crs.empty()) {
    OGRSpatialReference crs;  // whole, since its vertical part gives the unit of heights
    const OGRErr status =
        crs.SetFromUserInput(header.crs.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get());
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    require_success(status == OGRERR_NONE ? dataset->SetSpatialRef(&crs) : CE_Failure, action);
  }
  for (GDALRasterBand* band : dataset->GetBands()) {
    band->SetDescription(header.description.c_str());
    require_success(band->SetUnitType(header.unit.c_str()), action);
    if (header.nodata) require_success(band->SetNoDataValue(*header.nodata), action);
    require_success(band->SetScale(header.scale), action);
    require_success(band->SetOffset(header.offset), action);
    for (const auto& [name, text] : header.attributes)
      require_success(band->SetMetadataItem(name.c_str(), text.c_str()), action);
  }
  require_success(dataset->RasterIO(GF_Write, 0, 0, columns, rows, const_cast<std::byte*>(values.data()), columns, rows,
                                    type, bands, nullptr, 0, 0, 0, nullptr),
                  action);
  close_checked(std::move(dataset), action);
  // GDAL only warns if it cannot write the sidecar.
  if (!header.crs.empty() && open_input(file, GDAL_OF_RASTER)->GetSpatialRef() == nullptr)
    throw std::runtime_error(
        fmt::format("Could not {} with its CRS. Check the disk, and that GDAL_PAM_ENABLED is not off.", action));
}

}  // namespace spate::geo
