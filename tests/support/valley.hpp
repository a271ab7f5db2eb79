// A small study for tests of the whole program.
#pragma once

#include <cmath>

#include "support/files.hpp"

namespace spate::test {

/// A V-shaped valley, 600 by 300 m in cells of 10 m, that falls to the east.
class Valley : public InFolder {
 protected:
  static constexpr Point corner{500'000, 5'000'000};
  static double height(Point at) { return 120 - at.x / 32 + std::abs(at.y - 150) / 8; }
  static Raster raster(const std::function<double(Point)>& function) {
    return make_raster(60, 30, 10, function, corner, "EPSG:32632");
  }

  Valley() { write_raster(path("dem.tif"), raster(height)); }

  /// What the dam holds, summed cell by cell.
  static double reservoir_volume(double level = 118) {
    double volume = 0;
    for (const double depth :
         raster([&](Point at) { return at.x < 300 ? std::max(level - height(at), 0.0) : 0; }).values)
      volume += 100 * depth;
    return volume;
  }

  const std::string terrain = "[time]\nend = 60\n[terrain]\ndem = \"dem.tif\"\n";
  /// Keys added to this go to the dam.
  const std::string scenario = terrain + "[[dam]]\nline = [[500300, 5000020], [500300, 5000280]]\nlevel = 118\n";
};

}  // namespace spate::test
