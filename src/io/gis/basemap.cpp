#include "io/gis/basemap.hpp"

#include <gdal_utils.h>

#include "io/gis/memory_raster.hpp"
#include "io/gis/offline.hpp"

namespace spate::geo {

struct Basemap::Parts {
  FileInput file;
  GDALDatasetUniquePtr dataset;
  std::string crs, grid_crs;
  std::vector<int> bands;  ///< red, green and blue
  const GDALColorTable* palette = nullptr;
  std::array<double, 2> range{0, 255};

  /// Its bands, and then one of opacity.
  [[nodiscard]] GDALDatasetUniquePtr warp(const Box& box, int width, int height) const {
    CPLStringList words(
        CSLTokenizeString(fmt::format("-of MEM -ot Float32 -dstalpha -novshiftgrid -r {} -te {} {} {} {} -ts {} {}",
                                      palette != nullptr ? "near" : "bilinear", box.least.x, box.least.y, box.most.x,
                                      box.most.y, width, height)
                              .c_str()));
    if (!crs.empty() && !grid_crs.empty()) {
      for (const char* word : {"-s_srs", crs.c_str(), "-t_srs", grid_crs.c_str()}) words.AddString(word);
    }
    const std::unique_ptr<GDALWarpAppOptions, decltype(&GDALWarpAppOptionsFree)> options(
        GDALWarpAppOptionsNew(words.List(), nullptr), GDALWarpAppOptionsFree);
    GDALDatasetH source = dataset.get();
    CPLErrorReset();
    GDALDatasetUniquePtr warped(
        options ? GDALDataset::FromHandle(GDALWarp("", nullptr, 1, &source, options.get(), nullptr)) : nullptr);
    require_no_request(file);
    if (!warped)
      refuse(file.origin, "'{}' cannot be put on the map ({}). Export it again as GeoTIFF.", file.path.string(),
             gdal_error());
    return warped;
  }

  static std::vector<float> band_of(GDALDataset& warped, int band) {
    const auto [width, height] = std::pair(warped.GetRasterXSize(), warped.GetRasterYSize());
    std::vector<float> values(static_cast<std::size_t>(width) * height);
    require_success(warped.GetRasterBand(band)->RasterIO(GF_Read, 0, 0, width, height, values.data(), width, height,
                                                         GDT_Float32, 0, 0, nullptr),
                    "read the base map");
    return values;
  }

  /// Between the 1st and the 99th percentile.
  void stretch(std::vector<float> values) {
    std::ranges::sort(values);
    range = {values[values.size() / 100], values[values.size() - 1 - values.size() / 100]};
    if (range[1] <= range[0]) range = {range[0] - 1, range[0] + 1};
  }
};

Basemap::Basemap(const FileInput& file, const Grid& grid, Warnings& warnings)
    : parts_(std::make_shared<Parts>(Parts{file, open_input(file, GDAL_OF_RASTER)})) {
  GDALDataset& dataset = *parts_->dataset;
  const Origin origin = fmt::format("{}, '{}'", file.origin, file.path.string());
  Placement placement{};
  if (dataset.GetRasterCount() == 0 || GDALGetGeoTransform(&dataset, placement.data()) != CE_None)
    refuse(origin, "it does not say where it lies. Georeference it, or keep its world file beside it.");
  const OGRSpatialReference* own = dataset.GetSpatialRef();
  const OGRSpatialReference crs = own != nullptr && !own->IsEmpty() ? *own : crs_in_sidecar(file);
  parts_->crs = crs.IsEmpty() ? "" : to_wkt(horizontal_crs(&crs));
  parts_->grid_crs = grid.crs;
  parts_->bands = dataset.GetRasterCount() >= 3 ? std::vector{1, 2, 3} : std::vector{1, 1, 1};
  for (int band = 1; band <= dataset.GetRasterCount(); ++band) {
    const int channel = dataset.GetRasterBand(band)->GetColorInterpretation() - GCI_RedBand;
    if (channel >= 0 && channel < 3) parts_->bands[channel] = band;
  }
  parts_->palette = dataset.GetRasterBand(1)->GetColorTable();

  constexpr int glance = 200;
  const GDALDatasetUniquePtr warped = parts_->warp(grid.box(), glance, glance);
  const std::vector<float> opacity = Parts::band_of(*warped, warped->GetRasterCount());
  std::vector<float> seen;
  for (const int band : parts_->bands) {
    const std::vector<float> values = Parts::band_of(*warped, band);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (opacity[index] > 0 && std::isfinite(values[index])) seen.push_back(values[index]);
    }
  }
  if (seen.empty())
    refuse(origin, "it shows nothing of the domain. Check that it is the right file, and that it names its CRS.");
  if (crs.IsEmpty() && !grid.crs.empty()) warnings.add(origin, "it names no CRS, and is taken to be in the grid's.");
  if (dataset.GetRasterBand(1)->GetRasterDataType() != GDT_Byte) parts_->stretch(std::move(seen));
}

void Basemap::paint(const Box& box, Picture& picture) const {
  const GDALDatasetUniquePtr warped = parts_->warp(box, picture.width, picture.height);
  const std::vector<float> opacity = Parts::band_of(*warped, warped->GetRasterCount());
  for (const int channel : {0, 1, 2}) {
    const std::vector<float> values = Parts::band_of(*warped, parts_->bands[channel]);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (!(opacity[index] > 0) || !std::isfinite(values[index])) continue;
      double value = 255 * (values[index] - parts_->range[0]) / (parts_->range[1] - parts_->range[0]);
      if (parts_->palette != nullptr) {
        const GDALColorEntry* entry = parts_->palette->GetColorEntry(static_cast<int>(values[index]));
        if (entry == nullptr || entry->c4 == 0) continue;
        value = std::array{entry->c1, entry->c2, entry->c3}[channel];
      }
      picture.pixels[index][channel] = static_cast<std::uint8_t>(std::clamp(value, 0.0, 255.0));
    }
  }
}

}  // namespace spate::geo
