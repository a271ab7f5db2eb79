// Ground for structures at an angle to the grid, and what they pass.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "support/files.hpp"
#include "verify/trial.hpp"

namespace spate::test {

class StructureSite : public InFolder {
 protected:
  struct Reading {
    double discharge, upstream, downstream;
  };

  void turn_to(double degrees) { forwards = {std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180)}; }
  [[nodiscard]] Point at(double along, double across) const {
    return along * forwards + across * Point{-forwards.y, forwards.x};
  }
  /// Of points that are given along and across.
  [[nodiscard]] std::string line(const Polyline& points) const {
    Words texts;
    for (const Point point : points)
      texts.push_back(fmt::format("[{}, {}]", at(point.x, point.y).x, at(point.x, point.y).y));
    return fmt::format("[{}]", fmt::join(texts, ", "));
  }
  /// A zone for all that lies before or behind a distance along.
  [[nodiscard]] std::string pond(double edge, double towards, double level) const {
    return fmt::format("{{area = {}, level = {}}}", line({{edge, -999}, {edge, 999}, {towards, 999}, {towards, -999}}),
                       level);
  }

  /// With the origin in its middle. The function gets the distances along and across.
  void write_ground(Point size, double pixel, const std::function<double(Point)>& height,
                    const std::string& name = "dem.tif") const {
    const auto turned = [&](Point point) {
      return height({dot(forwards, point - 0.5 * size), cross(forwards, point - 0.5 * size)});
    };
    write_raster(path(name), make_raster(static_cast<int>(std::lround(size.x / pixel)),
                                         static_cast<int>(std::lround(size.y / pixel)), pixel, turned, -0.5 * size));
  }

  /// With more cells than one to a pixel, on sub-grid terrain. It checks the balance.
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  nlohmann::json run_on(int ratio, const std::string& text, Words options = {}) const {
    options.emplace_back("--overwrite");
    const double pixel = read_raster(path("dem.tif")).placement[1];
    const std::string cells = fmt::format("terrain.subgrid = true\nterrain.cell_size = {}\n", ratio * pixel);
    nlohmann::json result = run_well("terrain.dem = \"dem.tif\"\n" + (ratio > 1 ? cells : "") + text, options);
    EXPECT_LT(std::abs(result["volume"]["relative_error"].get<double>()), 1e-6);
    return result;
  }

  [[nodiscard]] std::vector<double> series(const std::string& column, const std::string& name = "") const {
    return Csv(path("out/structures.csv")).numbers(column, name);
  }
  /// The mean over the last tenth of the run.
  [[nodiscard]] static double settled(const std::vector<double>& values) {
    double sum = 0;
    const std::size_t count = values.size() / 10;
    for (std::size_t index = 1; index <= count; ++index) sum += values[values.size() - index];
    return sum / static_cast<double>(count);
  }
  [[nodiscard]] Reading reading(const std::string& name = "") const {
    return {settled(series("discharge_m3_s", name)), settled(series("upstream_level_m", name)),
            settled(series("downstream_level_m", name))};
  }
  [[nodiscard]] double gauge(const std::string& name, const std::string& column = "level_m") const {
    return settled(Csv(path("out/gauges.csv")).numbers(column, name));
  }

  Point forwards{1, 0};
};

}  // namespace spate::test
