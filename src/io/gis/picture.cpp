#include "io/gis/picture.hpp"

#include <algorithm>
#include <cmath>

#include "io/gis/memory_raster.hpp"

namespace spate::geo {

Colour blend(Colour from, Colour to, double share) {
  Colour mixed{};
  std::ranges::transform(from, to, mixed.begin(), [&](double a, double b) {
    return static_cast<std::uint8_t>(std::lerp(a, b, std::clamp(share, 0.0, 1.0)));
  });
  return mixed;
}

double brightness(double east_slope, double south_slope) {
  return 0.65 + 0.35 * std::tanh(2 * (east_slope + south_slope));
}

std::string hex_of(Colour colour) { return fmt::format("#{:02x}", fmt::join(colour, "")); }

std::string encode_jpeg(Picture picture) {
  start_gdal();
  const std::string action = "make a picture";
  const std::string path = fmt::format("/vsimem/spate-{}.jpg", fmt::ptr(&picture));
  const auto [width, height] = std::pair(picture.width, picture.height);
  const GDALDatasetUniquePtr canvas(
      GetGDALDriverManager()->GetDriverByName("MEM")->Create("", width, height, 3, GDT_Byte, nullptr));
  require_success(canvas ? CE_None : CE_Failure, action);
  require_success(canvas->RasterIO(GF_Write, 0, 0, width, height, picture.pixels.data(), width, height, GDT_Byte, 3,
                                   nullptr, sizeof(Colour), 0, 1, nullptr),
                  action);
  const std::array<const char*, 2> options{"QUALITY=85", nullptr};
  GDALDatasetUniquePtr jpeg(GetGDALDriverManager()->GetDriverByName("JPEG")->CreateCopy(
      path.c_str(), canvas.get(), FALSE, const_cast<char**>(options.data()), nullptr, nullptr));
  require_success(jpeg ? CE_None : CE_Failure, action);
  close_checked(std::move(jpeg), action);
  return take_memory_file(path, action);
}

}  // namespace spate::geo
