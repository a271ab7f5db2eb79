// The published rules, and the geometry that puts people and roads on the grid.
#include "consequences/formulas.hpp"

#include <gmock/gmock.h>

#include "core/coverage.hpp"
#include "core/lines.hpp"
#include "report/units.hpp"
#include "study/breach_samples.hpp"
#include "study/percentiles.hpp"
#include "support/property.hpp"

namespace spate::test {
namespace {

TEST(LifeLoss, GrahamsTable) {
  const auto expect_rate = [](Severity severity, Warning warning, bool precise, std::array<double, 3> in_thousand) {
    Estimate deaths;
    deaths.add(1000, graham_rate(severity, warning, precise));
    EXPECT_THAT((std::array{deaths.low, deaths.best, deaths.high}),
                testing::Pointwise(testing::DoubleNear(1e-9), in_thousand));
  };
  expect_rate(Severity::high, Warning::none, true, {300, 750, 1000});
  expect_rate(Severity::medium, Warning::none, true, {30, 150, 350});
  expect_rate(Severity::medium, Warning::some, false, {10, 40, 80});
  expect_rate(Severity::medium, Warning::some, true, {5, 20, 40});
  expect_rate(Severity::medium, Warning::adequate, false, {5, 30, 60});
  expect_rate(Severity::medium, Warning::adequate, true, {2, 10, 20});
  expect_rate(Severity::low, Warning::none, false, {0, 10, 20});
  expect_rate(Severity::low, Warning::some, false, {0, 7, 15});
  expect_rate(Severity::low, Warning::some, true, {0, 2, 4});
  expect_rate(Severity::low, Warning::adequate, false, {0, 0.3, 0.6});
  expect_rate(Severity::low, Warning::adequate, true, {0, 0.2, 0.4});
  EXPECT_EQ(severity_of({3, 1, 4.5}, Warning::none), Severity::low);
  EXPECT_EQ(severity_of({1, 5, 4.7}, Warning::none), Severity::medium);
  EXPECT_EQ(severity_of({5, 4, 16}, Warning::none), Severity::high);
  EXPECT_EQ(severity_of({5, 4, 16}, Warning::some), Severity::medium);
  EXPECT_EQ(warning_class(-100), Warning::none);
  EXPECT_EQ(warning_class(901), Warning::some);
  EXPECT_EQ(warning_class(3601), Warning::adequate);
}

TEST(LifeLoss, JonkmansZones) {
  EXPECT_NEAR(jonkman_rate({3, 1, 1}, 1, false), 0.0984, 1e-4);
  EXPECT_NEAR(jonkman_rate({4, 1, 1}, 1, false), 0.3962, 1e-4);
  EXPECT_NEAR(jonkman_rate({1, 1, 1}, 1, false), 0.00286, 1e-5);
  EXPECT_NEAR(jonkman_rate({3, 1, 1}, 0.4 / 3600, false), 0.00904, 1e-5);
  EXPECT_EQ(jonkman_rate({3, 2.5, 7.1}, 0, false), 1);
  EXPECT_LT(jonkman_rate({5, 1.9, 7.1}, 0, false), 0.02);
}

TEST(Buildings, CollapseByTheirConstruction) {
  EXPECT_EQ(building_state({5, 1.9, 8}, Construction::masonry), BuildingState::flooded);
  EXPECT_EQ(building_state({2, 2.1, 3.1}, Construction::masonry), BuildingState::damaged);
  EXPECT_EQ(building_state({3, 2.5, 7.1}, Construction::masonry), BuildingState::collapsed);
  EXPECT_EQ(building_state({5, 1.9, 8}, Construction::timber), BuildingState::collapsed);
  EXPECT_EQ(building_state({2, 1.6, 3.1}, Construction::unanchored_timber), BuildingState::collapsed);
}

TEST(Coverage, ADiamondWithAHoleCoversHalfOfEachCell) {
  std::map<Cell, double> areas;
  for_covered_areas({4, 4, 0, 40, 10},
                    {{{20, 10}, {10, 20}, {20, 30}, {30, 20}}, {{20, 20}, {22, 20}, {22, 23}, {20, 23}}},
                    [&](Cell cell, double area) { areas[cell] = std::round(1e9 * area) / 1e9; });
  EXPECT_EQ(areas, (std::map<Cell, double>{{{1, 1}, 50}, {{1, 2}, 50}, {{2, 1}, 44}, {{2, 2}, 50}}));
}

TEST(Coverage, FourGridsShareATriangleAndALineWithoutLoss) {
  check_property(200, [] {
    const auto point = [] { return Point{*rc::gen::inRange(-400, 400) / 4.0, *rc::gen::inRange(-400, 400) / 4.0}; };
    const Polyline corners{point(), point(), point()};
    double area = 0;
    double along = 0;
    for (const Point corner : Polyline{{-104.9, 105.1}, {0.1, 105.1}, {-104.9, 0.1}, {0.1, 0.1}}) {
      const Grid grid{15, 15, corner.x, corner.y, 7};
      for_covered_areas(grid, {corners}, [&](Cell /*cell*/, double part) { area += part <= 49 + 1e-9 ? part : NAN; });
      for_line_pieces(grid, corners, [&](Cell /*cell*/, Point from, Point to) { along += length(to - from); });
    }
    RC_ASSERT(std::abs(area - std::abs(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2) < 1e-5);
    RC_ASSERT(std::abs(along - length(corners)) < 1e-5);
  });
}

TEST(SampledBreaches, EachStratumOfThePublishedScatterHasOne) {
  constexpr int count = 200;
  const std::vector<BreachSample> samples = draw_breaches(count, 7);
  const auto stratum = [](double factor, double deviation) {
    const double share = (1 + std::erf(std::log10(factor) / deviation / std::sqrt(2.0))) / 2;
    return static_cast<int>(std::floor(count * (share - 0.02275013) / 0.95449974));
  };
  std::set<int> widths;
  std::set<int> durations;
  double covariance = 0;
  for (const auto [width, duration] : samples) {
    widths.insert(stratum(width, 0.20));
    durations.insert(stratum(duration, 0.33));
    covariance += std::log10(width) / 0.20 * std::log10(duration) / 0.33 / count;
  }
  EXPECT_EQ(widths.size(), count);
  EXPECT_EQ(durations, widths);
  EXPECT_EQ(*widths.rbegin() - *widths.begin(), count - 1);
  EXPECT_LT(std::abs(covariance), 3 / std::sqrt(count));
  EXPECT_NE(draw_breaches(count, 8)[0].width_factor, samples[0].width_factor);
}

TEST(SampledBreaches, PercentilesLieBetweenTheSortedValues) {
  std::vector<float> values{40, 0, 10, 20};
  EXPECT_THAT(percentiles_of(values), testing::Pointwise(testing::DoubleNear(1e-9), {3.0, 15.0, 34.0}));
}

TEST(ReportUnits, AreFeetCfsAndAcres) {
  const report::Units us(true);
  EXPECT_EQ(us.discharge.amount(1000), "35,300 cfs");
  EXPECT_EQ(us.volume(1233.48e3), "1,000 acre-feet");
  EXPECT_EQ(us.area(1e6), "247 acres");
  EXPECT_EQ(us.distance(16'093.44), "10 mi");
  EXPECT_EQ(us.level(1616), "5,301.8");
  EXPECT_EQ(report::duration(7199), "1 h 59 min");
}

}  // namespace
}  // namespace spate::test
