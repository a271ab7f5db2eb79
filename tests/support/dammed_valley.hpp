// A straight valley at an angle to the grid, whose DEM may show a dam and its lake.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/files.hpp"

namespace spate::test {

class DammedValley : public InFolder {
 protected:
  struct Ground {
    double degrees = 33, pixel_size = 10;
    double slope = 0.01, half_floor = 60;
    double lake = 0, crest = 0;  ///< as the DEM shows them
    double smear = 0;            ///< m
  };

  /// The river passes the dam, in the middle of a square of 3 km, at 100 m.
  void make_dem(const Ground& ground) {
    way = {std::cos(ground.degrees * M_PI / 180), std::sin(ground.degrees * M_PI / 180)};
    const auto height = [&](Point point) {
      const double along = dot(point - centre, way);
      const double valley =
          100 - ground.slope * along + std::max(std::abs(cross(way, point - centre)) - ground.half_floor, 0.0) / 4;
      return std::max({valley, along < 0 ? ground.lake : 0, ground.crest - std::max(std::abs(along) - 5, 0.0) / 2.5});
    };
    const auto count = static_cast<int>(3000 / ground.pixel_size);
    write_raster(path("dem.tif"), make_raster(count, count, ground.pixel_size, [&](Point point) {
                   if (ground.smear == 0) return height(point);
                   double sum = 0;
                   for (int east = -2; east <= 2; ++east) {
                     for (int north = -2; north <= 2; ++north)
                       sum += height(point + ground.smear / 2 * Point{1.0 * east, 1.0 * north});
                   }
                   return sum / 25;
                 }));
  }

  [[nodiscard]] Point at(double downstream, double to_left = 0) const {
    return centre + downstream * way + to_left * to_left_of(way);
  }
  [[nodiscard]] std::string point(double downstream, double to_left = 0) const {
    return fmt::format("[{}, {}]", at(downstream, to_left).x, at(downstream, to_left).y);
  }
  [[nodiscard]] std::string line(double downstream) const {
    return fmt::format("[{}, {}]", point(downstream, -280), point(downstream, 280));
  }

  /// `top` goes before the tables, and further keys go to the dam.
  [[nodiscard]] std::string dam(const std::string& top) const {
    return fmt::format(
        "terrain.dem = \"dem.tif\"\nboundary = [{{edge = \"all\", type = \"open\"}}]\n{}\n[[dam]]\nline = {}\n", top,
        line(0));
  }

  [[nodiscard]] std::vector<double> of_dam(const std::string& column) const {
    return Csv(path("out/dams.csv")).numbers(column);
  }
  [[nodiscard]] double figure(const std::string& key) const { return summary()["dams"][0][key]; }
  [[nodiscard]] std::string warnings() const { return summary()["warnings"].dump(); }
  void expect_volume_kept() const { EXPECT_LT(std::abs(summary()["volume"]["relative_error"].get<double>()), 1e-6); }

  static constexpr Point centre{1500, 1500};
  Point way{1, 0};
  const std::string full = "level = 120\ncrest = 120\nheight = 20\n";
};

}  // namespace spate::test
