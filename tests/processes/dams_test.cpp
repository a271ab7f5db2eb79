#include <fmt/format.h>

#include <numeric>

#include "support/backends.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;

class Dams : public Valley {
 protected:
  [[nodiscard]] Series outflow(const std::string& column = "discharge_m3_s") const {
    const Csv sections(path("out/sections.csv"));
    const std::vector<double> times = sections.numbers("time_s");
    const std::vector<double> values = sections.numbers(column);
    Series series;
    for (std::size_t row = 0; row < times.size(); ++row) series.push_back({times[row], values[row]});
    return series;
  }

  void expect_volume_kept() const { EXPECT_LT(std::abs(summary()["volume"]["relative_error"].get<double>()), 1e-6); }

  /// A deep, square lake beside a pit, parted by a line through the centre at an angle to the grid.
  [[nodiscard]] std::string lake_beside_pit(double degrees) const {
    const Point along{std::sin(degrees * M_PI / 180), std::cos(degrees * M_PI / 180)};
    const Point centre{300, 300};
    write_raster(path("dem.tif"), make_raster(150, 150, 4, [&](Point at) {
                   const double to_left = cross(along, at - centre);
                   return to_left > -20 ? 0 : std::max(0.5 * (to_left + 20), -60.0);
                 }));
    const auto pair = [](Point point) { return fmt::format("[{}, {}]", point.x, point.y); };
    const std::string line = fmt::format("line = [{}, {}]\n", pair(centre - 450 * along), pair(centre + 450 * along));
    const std::string lake = pair(centre + 200 * Point{-along.y, along.x});
    return fmt::format(
        "[terrain]\ndem = \"dem.tif\"\n[time]\nend = 600\n[friction]\ncoefficient = 0.01\n[[gauge]]\npoint = "
        "{1}\n[[section]]\n{0}"
        "[[dam]]\n{0}reservoir = {1}\nlevel = 20\ncrest = 20.5\n",
        line, lake);
  }

  const std::string section = "[[section]]\nline = [[500400, 5000000], [500400, 5000300]]\n";
};

TEST_F(Dams, AnIntactDamIsWatertightAtAnyAngle) {
  for (const double degrees : {0.0, 17.0, 45.0, 60.0, 90.0, 135.0}) {
    run_well(lake_beside_pit(degrees) + "failure = \"none\"\n", {"--set", "time.end=30"});
    EXPECT_EQ(outflow("volume_m3").back().value, 0) << degrees;
    EXPECT_EQ(verify::largest(map("arrival_time").values), 0) << degrees;
    EXPECT_TRUE(summary()["dams"][0]["failed_at_s"].is_null());
  }
}

TEST_F(Dams, AnIntactDamIsWatertightOnSubgridCells) {
  for (const double degrees : {0.0, 17.0, 45.0, 135.0}) {
    run_well(lake_beside_pit(degrees) + "failure = \"none\"\n",
             {"--set", "time.end=30", "--set", "terrain.cell_size=28", "--set", "terrain.subgrid=true"});
    EXPECT_EQ(verify::largest(map("max_speed").values), 0) << degrees;
  }
}

TEST_F(Dams, TheHighestLevelInABreachIsThatOfItsWater) {
  run_well(scenario + "failure = \"breach\"\nbreach = {duration = 20, bottom_width = 60}\n");
  const Point in_breach = corner + Point{305, 155};
  EXPECT_LE(map("max_level").at(in_breach), 118.01);
  EXPECT_GT(map("max_level").at(in_breach), height({305, 155}) + map("max_depth").at(in_breach) + 0.5);
}

TEST_F(Dams, ASlowBreachFollowsTheWeirLaw) {
  for (const auto& [degrees, side_slope, cell_size] : {std::tuple{0.0, 0.0, 4},
                                                       {0.0, 1.0, 4},
                                                       {25.0, 1.0, 4},
                                                       {45.0, 0.0, 4},
                                                       {0.0, 1.0, 16},
                                                       {25.0, 1.0, 28},
                                                       {45.0, 0.0, 20},
                                                       {10.0, 1.0, 60},
                                                       {25.0, 1.0, 20}}) {
    run_well(lake_beside_pit(degrees) + fmt::format("[dam.breach]\ncentre = [300, 300]\nbottom_level = "
                                                    "12\nbottom_width = 50\nside_slope = {}\nduration = 400\n",
                                                    side_slope),
             {"--set", fmt::format("terrain.cell_size={}", cell_size), "--set",
              fmt::format("terrain.subgrid={}", cell_size > 4)});
    const Csv gauges(path("out/gauges.csv"));
    const std::vector<double> times = gauges.numbers("time_s");
    const std::vector<double> levels = gauges.numbers("level_m");
    const Series discharges = outflow();
    double worst = 0;
    for (std::size_t row = 0; row < times.size(); ++row) {
      if (times[row] < 200) continue;  // until then the breach is a few cells wide
      const double progress = std::min(times[row] / 400, 1.0);
      const double head = levels[row] - (20.5 - 8.5 * progress);
      // Critical flow at each point across the trapezoid.
      const double weir = std::sqrt(9.81) * std::pow(2 * head / 3, 1.5) * (50 * progress + 0.8 * side_slope * head);
      worst = std::max(worst, std::abs(discharges[row].value / weir - 1));
    }
    expect_within_limits({{fmt::format("error of the outflow at {} degrees, side slope {}, cells of {} m", degrees,
                                       side_slope, cell_size),
                           worst, 0.15}});
    expect_volume_kept();
  }
}

TEST_F(Dams, ALaterFailureGivesTheSameFloodLater) {
  run_well(scenario + section);
  const Series at_once = outflow("volume_m3");
  run_well(scenario + "start = 25\n" + section, {"--set", "time.end=85"});
  EXPECT_EQ(view(outflow("volume_m3")).at(25), 0);
  EXPECT_NEAR(outflow("volume_m3").back().value / at_once.back().value, 1, 0.01);
  EXPECT_EQ(summary()["dams"][0]["failed_at_s"], 25);
  EXPECT_NEAR(summary()["volume"]["initial"].get<double>(), reservoir_volume(), 0.1);
  expect_volume_kept();
}

TEST_F(Dams, ASuddenPartialFailureKeepsTheWaterBelowItsSill) {
  run_well(scenario +
               "[dam.breach]\nbottom_level = 115\nbottom_width = 40\nside_slope = 0\nduration = 0\n[[boundary]]\nedge "
               "= \"east\"\ntype = \"open\"\n",
           {"--set", "time.end=1 h"});
  EXPECT_THAT(summary()["volume"]["final"].get<double>(),
              testing::AllOf(testing::Ge(reservoir_volume(115)), testing::Lt(reservoir_volume(115.1))));
  EXPECT_LT(map("max_level").at({500305, 5000155}), 118.01);
  EXPECT_GT(map("max_level").at({500305, 5000155}), 116);
  expect_volume_kept();
}

TEST_F(Dams, WhatIsLeftOutFollowsFroehlichAndIsReported) {
  const double bottom = height({295, 155});
  const double depth = 119 - bottom;
  for (const auto& [mode, factor, slope] : {std::tuple{"overtopping", 1.3, 1.0}, {"piping", 1.0, 0.7}}) {
    const Outcome outcome = run(scenario + fmt::format("[dam.breach]\nmode = \"{}\"\n", mode));
    EXPECT_THAT(outcome.errors, HasSubstr("bottom_width, side_slope, duration after Froehlich 2008"));
    EXPECT_THAT(outcome.errors, HasSubstr("under three cells"));
    const nlohmann::json breach = summary()["dams"][0]["breach"];
    EXPECT_EQ(breach["bottom_level_m"], bottom);
    EXPECT_EQ(breach["side_slope"], slope);
    EXPECT_NEAR(breach["bottom_width_m"].get<double>() + slope * depth,
                0.27 * factor * std::pow(reservoir_volume(), 0.32) * std::pow(depth, 0.04), 1e-6);
    EXPECT_NEAR(breach["duration_s"].get<double>(), 63.2 * std::sqrt(reservoir_volume() / (9.81 * depth * depth)),
                1e-6);
  }
}

TEST_F(Dams, AFloodTriggersTheNextDamDown) {
  const std::string lower =
      "[[dam]]\nname = \"lower\"\nline = [[500500, 5000000], [500500, 5000300]]\nlevel = 108\ncrest = 120\nreservoir = "
      "[500485, 5000155]\n"
      "trigger_level = 111\n[[gauge]]\npoint = [500485, 5000155]\n";
  const nlohmann::json result = run_well(scenario + "start = 10\n" + lower);
  const double failed_at = result["dams"][1]["failed_at_s"];
  const Csv gauges(path("out/gauges.csv"));
  const std::vector<double> levels = gauges.numbers("level_m");
  EXPECT_NEAR(gauges.numbers(
                  "time_s")[std::ranges::find_if(levels, [](double level) { return level >= 111; }) - levels.begin()],
              failed_at, 0.5);
  EXPECT_GT(map("arrival_time").at({500555, 5000155}), failed_at);
  expect_volume_kept();

  EXPECT_THAT(run_well(scenario + "failure = \"none\"\n" + lower)["warnings"].dump(),
              HasSubstr("dam 'lower' did not fail"));
}

TEST_F(Dams, ADamThatTheDemShowsIsCutOut) {
  write_raster(path("dem.tif"), raster([](Point at) {
                 return std::max(height(at), 120 - std::max(std::abs(at.x - 300) - 5, 0.0) / 3);
               }));
  const std::string open = section + "[[boundary]]\nedge = \"east\"\ntype = \"open\"\n";
  expect_refused(scenario + "in_dem = false\n" + open, {"in_dem = true"});
  EXPECT_THAT(run_well(scenario + open)["warnings"].dump(), HasSubstr("taken for the dam"));
  run_well(scenario + "in_dem = true\nstart = 20\n" + open, {"--set", "time.end=20 min"});
  const double stored = summary()["volume"]["initial"];
  EXPECT_THAT(stored / reservoir_volume(), testing::AllOf(testing::Gt(0.7), testing::Lt(0.95)));
  EXPECT_EQ(view(outflow("volume_m3")).at(19), 0);
  EXPECT_GT(outflow("volume_m3").back().value, 0.98 * stored);
  expect_volume_kept();

  write_raster(path("dem.tif"), raster(height));
  expect_refused(scenario + "in_dem = true\n", {"does not fall away on both sides"});
}

}  // namespace
}  // namespace spate::test
