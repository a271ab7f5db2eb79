// Sections, flooded areas, the optional maps and the warning of walls.
#include <fmt/format.h>

#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using testing::HasSubstr;
using Products = Valley;

TEST_F(Products, ASectionsVolumeIsTheChangeOfVolumeBehindIt) {
  const std::vector<Polyline> lines{{{350, -5}, {350, 305}}, {{220, -5}, {530, 305}}, {{433, -5}, {317, 305}}};
  std::string sections;
  for (const Polyline& line : lines) {
    sections += fmt::format("[[section]]\nline = [[{}, {}], [{}, {}]]\n", corner.x + line[0].x + 0.01,
                            corner.y + line[0].y, corner.x + line[1].x + 0.01, corner.y + line[1].y);
  }
  run_well(scenario + sections);
  const auto depths = [&](int band) {
    return read_raster(fmt::format("NETCDF:\"{}\":depth", path("out/snapshots.nc").string()), band).values;
  };
  const std::vector<double> before = depths(1);
  const std::vector<double> after = depths(21);
  const Csv table(path("out/sections.csv"));
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const Polyline& line = lines[index];
    const std::vector<double> behind =
        raster([&](Point at) { return cross(line[1] - line[0], at - line[0]) >= 0 ? 100 : 0; }).values;
    double lost = 0;
    for (std::size_t cell = 0; cell < behind.size(); ++cell) lost += behind[cell] * (before[cell] - after[cell]);
    const std::string name = fmt::format("section {}", index + 1);
    EXPECT_NEAR(table.numbers("volume_m3", name).back(), lost, 1e-6 * reservoir_volume()) << name;
    double integral = 0;
    for (const double discharge : table.numbers("discharge_m3_s", name)) integral += 0.06 * discharge;
    EXPECT_NEAR(integral / lost, 1, 0.01) << name;
  }
}

TEST_F(Products, ASectionOnTheEdgeGivesTheBoundarysFlow) {
  const nlohmann::json result = run_well(scenario +
                                         "[[boundary]]\nedge = \"east\"\ntype = \"open\"\n"
                                         "[[section]]\nname = \"out\"\nline = [[500600, 5000000], [500600, 5000300]]\n"
                                         "[[section]]\nname = \"in\"\nline = [[500600, 5000300], [500600, 5000000]]\n");
  const Csv table(path("out/sections.csv"));
  EXPECT_NEAR(table.numbers("volume_m3", "out").back(), result["volume"]["outflow"].get<double>(), 1e-6);
  EXPECT_NEAR(table.numbers("volume_m3", "in").back(), -result["volume"]["outflow"].get<double>(), 1e-6);
}

TEST_F(Products, FloodedAreaCountsTheMapsCells) {
  run_well(scenario);
  const Csv table(path("out/flooded_area.csv"));
  const std::vector<double> limits = table.numbers("total_depth_m");
  const std::vector<double> areas = table.numbers("area_m2");
  const Raster total_depth = map("max_total_depth");
  EXPECT_EQ(limits[20], 2);
  EXPECT_EQ(areas.back(), 0);
  for (std::size_t row = 0; row < limits.size(); ++row) {
    EXPECT_EQ(areas[row],
              100 * std::ranges::count_if(total_depth.values, [&](double value) { return value > limits[row]; }))
        << limits[row];
  }
}

TEST_F(Products, OptionalMapsAgreeWithAGauge) {
  run_well(
      scenario +
          "concentration = 2\n[[gauge]]\npoint = [500405, 5000165]\n[[boundary]]\nedge = \"east\"\ntype = "
          "\"open\"\n[output]\nseries_interval = 0.01\n"
          R"(maps = ["max_unit_discharge", "time_of_max_depth", "duration", "max_concentration", "hazard_aidr", "hazard_defra", "time_step_limit"])",
      {"--set", "time.end=200"});
  const Csv gauge(path("out/gauges.csv"));
  const std::vector<double> depths = gauge.numbers("depth_m");
  const std::vector<double> east = gauge.numbers("velocity_x_m_s");
  const std::vector<double> north = gauge.numbers("velocity_y_m_s");
  double discharge = 0;
  double rating = 0;
  for (std::size_t row = 0; row < depths.size(); ++row) {
    discharge = std::max(discharge, depths[row] * std::hypot(east[row], north[row]));
    rating = std::max(rating, depths[row] * (std::hypot(east[row], north[row]) + 0.5) + 1);
  }
  const auto at_gauge = [&](const std::string& name) { return map(name).at({500405, 5000165}); };
  EXPECT_NEAR(at_gauge("max_unit_discharge"), discharge, 0.01);
  EXPECT_NEAR(at_gauge("hazard_defra"), rating, 0.01);
  EXPECT_LT(at_gauge("hazard_defra"), at_gauge("max_depth") * (at_gauge("max_speed") + 0.5) + 1 - 0.1)
      << "the maxima do not come at one time";
  EXPECT_NEAR(at_gauge("time_of_max_depth"), 0.01 * (std::ranges::max_element(depths) - depths.begin()), 0.02);
  EXPECT_NEAR(at_gauge("duration"), 0.01 * std::ranges::count_if(depths, [](double depth) { return depth >= 0.1; }), 1);
  EXPECT_EQ(at_gauge("max_concentration"), 2);
  EXPECT_EQ(at_gauge("hazard_aidr"), 6);
  EXPECT_EQ(verify::smallest(map("hazard_aidr").values), 1);
  EXPECT_THAT(verify::smallest(map("time_step_limit").values),
              testing::AllOf(testing::Gt(0.2), testing::Lt(200 / summary()["steps"].get<double>())));
}

TEST_F(Products, MapsAreWrittenOnlyOnRequest) {
  run_well(scenario);
  EXPECT_FALSE(fs::exists(path("out/maps/duration.tif")));
  expect_refused(scenario + "[output]\nmaps = [\"hazard_aird\"]\n", {"Did you mean 'hazard_aidr'?"});
  expect_refused(scenario + "[output]\nmaps = [\"max_concentration\"]\n", {"needs a solute"});
}

TEST_F(Products, AFloodAgainstADefaultWallWarns) {
  EXPECT_THAT(run_well(scenario)["warnings"].dump(),
              HasSubstr("reached the east edge, which is a wall only by default"));
  EXPECT_THAT(other_warnings(run_well(scenario + "[[boundary]]\nedge = \"east\"\ntype = \"wall\"\n")),
              testing::IsEmpty());
  EXPECT_THAT(run_well(terrain + "[initial]\nlevel = 110\n")["warnings"], testing::IsEmpty())
      << "a lake that was there from the start";
}

}  // namespace
}  // namespace spate::test
