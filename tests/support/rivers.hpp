// Straight rivers at an angle to the grid, in uniform flow.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "support/files.hpp"

namespace spate::test {

struct River {
  std::function<double(double)> rise;  ///< of the bed above its floor, at a distance from the axis
  double half_width, depth;            ///< of the water
  double pixel_size, length, end_time;
  double slope = 0.0025, roughness = 0.035, noise = 0;
  std::string terrain, outlet = "type = \"normal_depth\"\nslope = 0.0025";
};

inline std::function<double(double)> trapezoid(double half_floor, double side_slope) {
  return [=](double distance) { return std::max(distance - half_floor, 0.0) / side_slope; };
}

class Rivers : public InFolder {
 protected:
  /// The largest relative error of the depth against Manning's, at distances from the outlet.
  [[nodiscard]] double depth_error(const River& river, double degrees, const std::vector<double>& distances) const {
    double discharge = 0;
    for (int strip = 0; strip < 1000; ++strip)
      discharge += river.half_width / 500 *
                   std::pow(river.depth - river.rise((strip + 0.5) / 1000 * river.half_width), 5.0 / 3) *
                   std::sqrt(river.slope) / river.roughness;
    const Point way{std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180)};
    const double size = river.pixel_size;
    const Point source = size * std::ceil(3 * river.half_width / size) * Point{1, 1};
    const auto floor_at = [&](Point at) { return 30 - river.slope * dot(at - source, way); };
    const auto columns = static_cast<int>((source.x + river.length * way.x) / size);
    write_raster(
        path("dem.tif"),
        make_raster(columns, static_cast<int>((2 * source.y + river.length * way.y) / size), size, [&](Point at) {
          const double bank = dot(at - source, way) < 0
                                  ? 4 * river.depth
                                  : std::min(river.rise(std::abs(cross(way, at - source))), 4 * river.depth);
          return floor_at(at) + bank + river.noise * std::sin(12345 * at.x + 777 * at.y * at.x);
        }));
    const Point from = source + 2 * size * way;
    const Point to = source + 0.06 * river.length * way;
    std::string scenario = fmt::format(
        "time.end = {0}\noutput.snapshot_interval = {0}\nfriction.coefficient = {1}\n[terrain]\ndem = "
        "\"dem.tif\"\n{2}\n[[boundary]]\nedge = \"east\"\n{3}\n"
        "[[inflow]]\nline = [[{4}, {5}], [{6}, {7}]]\ndischarge = {8}\n",
        river.end_time, river.roughness, river.terrain, river.outlet, from.x, from.y, to.x, to.y, discharge);
    std::vector<double> floors;
    for (const double distance : distances) {
      const Point at = source + ((columns * size - source.x) / way.x - distance) * way;
      const Point centre = size * Point{std::floor(at.x / size) + 0.5, std::floor(at.y / size) + 0.5};
      scenario += fmt::format("[[gauge]]\npoint = [{}, {}]\n", centre.x, centre.y);
      floors.push_back(floor_at(centre));
    }
    run_well(scenario);
    const std::vector<double> levels = Csv(path("out/gauges.csv")).numbers("level_m");
    double worst = 0;
    for (std::size_t gauge = 0; gauge < floors.size(); ++gauge)
      worst =
          std::max(worst, std::abs((levels[levels.size() - floors.size() + gauge] - floors[gauge]) / river.depth - 1));
    std::cout << "  " << degrees << " degrees: " << worst << '\n';
    return worst;
  }
};

}  // namespace spate::test
