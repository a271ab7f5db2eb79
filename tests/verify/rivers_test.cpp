#include "support/rivers.hpp"

#include <numeric>

#include "verify/trial.hpp"

namespace spate::test {
namespace {

const std::function<double(double)> parabolic = [](double distance) { return 2.5 * square(distance / 130); };
std::function<double(double)> walls(double half_width) {
  return [=](double distance) { return distance < half_width ? 0 : 9; };
}

TEST_F(Rivers, FlatCellsCarryUniformFlowAtAnAngle) {
  for (const double degrees : {14, 27, 36}) {
    EXPECT_LT(depth_error({walls(15), 15, 1.4, 3, 800, 1600}, degrees, {400, 500}), 0.22);
    EXPECT_LT(depth_error({trapezoid(9, 3), 15, 2, 6, 1200, 2400}, degrees, {700, 800}), 0.15);
  }
}

TEST_F(Rivers, SubgridCellsCarryUniformFlowAtAnAngle) {
  const std::string cells = "cell_size = 8\nsubgrid = true";
  for (const double degrees : {14, 27, 45}) {
    EXPECT_LT(depth_error({.rise = trapezoid(9, 3),
                           .half_width = 15,
                           .depth = 2,
                           .pixel_size = 2,
                           .length = 1200,
                           .end_time = 2400,
                           .terrain = cells},
                          degrees, {700, 800}),
              0.08);
    EXPECT_LT(depth_error({.rise = walls(12),
                           .half_width = 12,
                           .depth = 1.4,
                           .pixel_size = 1,
                           .length = 800,
                           .end_time = 1800,
                           .terrain = cells},
                          degrees, {400, 500}),
              0.08);
    EXPECT_LT(depth_error({.rise = trapezoid(1.5, 3),
                           .half_width = 3.6,
                           .depth = 0.7,
                           .pixel_size = 1,
                           .length = 700,
                           .end_time = 2600,
                           .terrain = cells},
                          degrees, {400, 500}),
              0.12);
  }
}

TEST_F(Rivers, LeaveUndisturbedAtAnyAngleAndFroudeNumber) {
  for (const double slope : {0.001, 0.02}) {
    for (const std::string& outlet :
         {std::string("type = \"open\""), fmt::format("type = \"normal_depth\"\nslope = {}", slope)}) {
      for (const char* terrain : {"", "cell_size = 40\nsubgrid = true"}) {
        SCOPED_TRACE(outlet + terrain);  // two cells from the outlet, and further up
        for (const double degrees : {0, 40})
          EXPECT_LT(depth_error({parabolic, 130, 2.5, 20, 2600, slope < 0.01 ? 8000.0 : 1500, slope, 0.03, 0.04,
                                 terrain, outlet},
                                degrees, {*terrain != 0 ? 80.0 : 40.0, 400}),
                    0.05);
      }
    }
  }
}

TEST_F(Rivers, AFloodLeavesAsIfTheDemWentOn) {
  for (const double slope : {0.002, 0.01}) {
    std::vector<double> depths;
    for (const int columns : {100, 300}) {
      write_raster(path("dem.tif"), make_raster(columns, 160, 20, [&](Point at) {
                     const Point way{0.94, 0.342};
                     return 100 - slope * dot(at, way) + 1e-4 * square(cross(way, at - Point{0, 600})) +
                            0.2 * std::sin(12345 * at.x + 777 * at.y * at.x);
                   }));
      run_well(R"(terrain.dem = "dem.tif"
time.end = 3000
inflow = [{line = [[100, 500], [100, 700]], discharge = [[0, 0], [300, 3000], [2500, 0]]}]
boundary = [{edge = "east", type = "open"}])");
      const Raster deepest = map("max_depth");
      double sum = 0;
      for (int index = 0; index < 160 * 5; ++index)
        sum += std::fmax(deepest.values[index / 5 * columns + 95 + index % 5], 0);
      depths.push_back(sum);
    }
    EXPECT_NEAR(depths[0] / depths[1], 1, 0.1) << "a regression guard, on a slope of " << slope;
  }
}

class HeldLevel : public InFolder {
 protected:
  static std::string held(const std::string& keys) {
    return "[[boundary]]\nedge = \"north\"\ntype = \"level\"\n" + keys + "\n[terrain]\ndem = \"dem.tif\"\n";
  }
  const std::vector<std::string> grids{"", "cell_size = 12\nsubgrid = true\n"};
};

TEST_F(HeldLevel, LeavesStillWaterStillAmongRocks) {
  write_raster(path("dem.tif"),
               make_raster(37, 29, 3, [](Point at) { return 50 + 1.5 * std::sin(12345 * at.x + 777 * at.y * at.x); }));
  for (const std::string& grid : grids) {
    run_well("time.end = 2400\ninitial.level = 50.8\n" + held("level = 50.8") + grid);
    EXPECT_LT(verify::largest(map("max_speed").values), 1e-3) << grid;
  }
}

TEST_F(HeldLevel, AResampledSeaHasNoHolesAlongItsEdge) {
  write_raster(path("dem.tif"), make_raster(60, 60, 1, [](Point at) { return at.y > 0.6 * at.x ? -10 : NAN; }));
  write_raster(path("sea.tif"), make_raster(60, 60, 1, [](Point at) { return at.y > 0.6 * at.x ? 0 : NAN; }));
  run_well("time.end = 10\ninitial.level = \"sea.tif\"\n" + held("level = 0") + "cell_size = 4\n");
  EXPECT_LT(verify::largest(map("max_speed").values), 1e-3);
}

TEST_F(HeldLevel, LetsInWhatItAsksFor) {
  const Raster bed =
      make_raster(44, 36, 4, [](Point at) { return 50 + 0.6 * std::sin(at.x / 13) * std::cos(at.y / 17); });
  write_raster(path("dem.tif"), bed);
  for (const std::string& grid : grids) {
    run_well("time.end = 1200\ninitial.level = 51.2\nfriction.coefficient = 0.02\n" +
             held("level = [[0, 51.2], [1200, 53.2]]") + grid);
    EXPECT_NEAR(summary()["volume"]["final"].get<double>() /
                    (16 * (53.2 * 44 * 36 - std::reduce(bed.values.begin(), bed.values.end()))),
                1, 0.02)
        << grid;
    EXPECT_LT(verify::largest(map("max_speed").values), 1) << grid;
  }
}

TEST_F(HeldLevel, ReflectsAWaveUnlessItIsAbsorbing) {
  const auto hump = [](Point at) { return 0.05 * std::exp(-square((at.y - 1500) / 120)); };
  write_raster(path("dem.tif"), make_raster(4, 624, 4, [](Point /*at*/) { return 1; }));
  write_raster(path("level.tif"), make_raster(4, 624, 4, [&](Point at) { return 10 + hump(at); }));
  write_raster(path("flow.tif"), make_raster(4, 624, 4, [&](Point at) { return std::sqrt(9.81 * 9) * hump(at); }));
  const auto reflected = [&](const std::string& boundary) {
    run_well(
        "time.end = 220\nfriction.law = \"none\"\ninitial = {level = \"level.tif\", discharge_y = \"flow.tif\"}\ngauge "
        "= [{point = [6, 2002]}]\n" +
        boundary);
    const std::vector<double> levels = Csv(path("out/gauges.csv")).numbers("level_m");
    const std::vector<double> later(levels.begin() + 500, levels.end());
    return verify::largest_difference(later, std::vector(later.size(), 10.0)) / 0.05;
  };
  for (const std::string& grid : grids) {
    EXPECT_GT(reflected(held("level = 10") + grid), 0.8) << grid;
    EXPECT_LT(reflected(held("level = 10\nabsorbing = true") + grid), 0.1) << grid;
  }
}

}  // namespace
}  // namespace spate::test
