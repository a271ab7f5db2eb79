#include <numeric>
#include <random>

#include "support/backends.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using namespace verify;

TEST(Terraces, KeepTheAreaAndTheMeanHeightOfAnyPixels) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<double> heights(1 + random() % 80);
    const unsigned kinds = 1 + random() % (trial % 2 == 0 ? 5 : 1000);
    for (double& height : heights) height = 900 + std::pow(static_cast<double>(random() % kinds), 1 + trial % 3) / 8;
    const Terraces<double> ground = fit_terraces(heights, 0.5);
    const auto [lowest, highest] = std::ranges::minmax(heights);
    ASSERT_TRUE(std::ranges::is_sorted(ground.heights) && ground.heights[0] >= lowest && ground.heights[3] <= highest)
        << trial;
    const WetPart<double> wet = wet_part(ground, highest + 1);
    ASSERT_NEAR(wet.share, 0.5 * static_cast<double>(heights.size()), 1e-9) << trial;
    ASSERT_NEAR(wet.depth / (wet.share * (highest + 1) - 0.5 * std::reduce(heights.begin(), heights.end())), 1, 1e-6)
        << trial;
  }
}

class SubgridFlow : public OnEachBackend {};
SPATE_ON_EACH_BACKEND(SubgridFlow);

TEST_P(SubgridFlow, StillWaterStaysStillEvenIfEveryCellIsComputed) {
  for (const bool rests : {true, false}) {
    Model model = rough_model({.columns = 131, .rows = 97});
    model.level = uniform_field(102);
    model.depth = model.discharge_x = model.discharge_y = {};
    model.numerics.still_water_rests = rests;
    Trial trial(on_subgrid(model, 4), backend());
    trial.run_steps(2000);
    EXPECT_LE(largest(trial.read(quantity::max_speed)), rests ? 0 : 1e-3);
  }
}

TEST_P(SubgridFlow, KeepsWaterAndSoluteWithEverySource) {
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    Trial trial(subgrid_study(precision), backend());
    trial.run_steps(1500);
    expect_within_limits({trial.volume_check(), trial.solute_check(), trial.debt_check()});
  }
}

TEST_P(SubgridFlow, IsOfSecondOrder) {
  const auto levels_on = [&](std::int64_t cells) {
    Model model = flat_model({0, 0}, 4 * cells, 4, 25.0 / static_cast<double>(cells), in_double());
    model.bed = sampled_field(model.grid, [](Point at) { return 0.3 * std::cos(at.x * M_PI / 25); });
    model.level = sampled_field(model.grid, [](Point at) { return 2 + 0.05 * std::cos(at.x * M_PI / 50); });
    Trial trial(on_subgrid(model, 4), backend());
    trial.run_to(8);
    const std::unique_ptr<SavedState> state = state_of(trial.solver(), on_subgrid(model, 4));
    const std::vector<double> depths = state->read_saved("depth", {0, 0, cells, 1});
    std::vector<double> means(32);
    for (std::int64_t cell = 0; cell < cells; ++cell)
      means[cell * 32 / cells] += depths[cell] * 32 / static_cast<double>(cells);
    return means;
  };
  expect_within_limits(
      {order_check("order", l1_error(levels_on(64), levels_on(32)), l1_error(levels_on(256), levels_on(128)), 2, 2)});
}

class SubgridTerrain : public Valley {
 protected:
  const Words coarse{"--set", "terrain.cell_size=40", "--set", "terrain.subgrid=true"};
};

TEST_F(SubgridTerrain, HoldsTheDemsVolumeAndMapsOnItsPixels) {
  const nlohmann::json found = run_well(scenario + "failure = \"none\"\n", coarse);
  EXPECT_NEAR(found["volume"]["initial"].get<double>() / reservoir_volume(), 1, 0.005);
  const Raster depth = map("max_depth");
  const Raster exact = raster([](Point at) { return at.x < 300 && height(at) < 118 ? 118 - height(at) : 0; });
  ASSERT_EQ(depth.placement, exact.placement);
  for (std::size_t pixel = 0; pixel < exact.values.size(); ++pixel)
    ASSERT_NEAR(std::fmax(depth.values[pixel], 0), exact.values[pixel], exact.values[pixel] > 0.5 ? 1e-4 : 0.5)
        << pixel;
  EXPECT_EQ(largest(map("max_speed").values), 0);
}

TEST_F(SubgridTerrain, AnEmbankmentOnePixelWideIsTightAndKeepsItsFarSideDry) {
  for (const double degrees : {0, 9, 27, 45, 70, 90, 135}) {
    const Point way{std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180)};
    const auto beyond_crest = [&](Point at) {
      return cross(way, at - Point{61.3, 59.4}) / std::max(std::abs(way.x), std::abs(way.y));
    };
    write_raster(path("dem.tif"), make_raster(123, 117, 1, [&](Point at) {
                   return std::abs(beyond_crest(at)) <= 0.5 ? 3 : 0.2 * std::sin(at.x / 5) * std::cos(at.y / 7);
                 }));
    const Point inlet = Point{61, 59} + 30 * Point{way.y, -way.x};
    run_well(terrain + fmt::format("cell_size = 8\nsubgrid = true\n[[inflow]]\npoint = [{}, {}]\ndischarge = 150\n",
                                   inlet.x, inlet.y));
    const Raster depth = map("max_depth");
    const Raster side = make_raster(123, 117, 1, beyond_crest);
    int missed = 0;
    for (std::size_t pixel = 0; pixel < side.values.size(); ++pixel) {
      ASSERT_TRUE(std::isnan(depth.values[pixel]) || side.values[pixel] < -0.5)
          << degrees << " degrees, pixel " << pixel;
      missed += std::isnan(depth.values[pixel]) && side.values[pixel] < -0.5 ? 1 : 0;
    }
    EXPECT_LT(missed, 64) << "more than a cell stayed dry at " << degrees << " degrees";
  }
}

TEST_F(SubgridTerrain, GaugesAndSectionsAgreeWithTheMapsAndTheFlow) {
  run_well(terrain + R"([[boundary]]
edge = "west"
type = "discharge"
discharge = 300
[[boundary]]
edge = "east"
type = "open"
[[gauge]]
point = [500405, 5000165]
[[gauge]]
point = [500405, 5000195]
[[section]]
line = [[500333, 5000115], [500339, 5000185]]
)",
           {"--set", "terrain.cell_size=40", "--set", "terrain.subgrid=true", "--set", "time.end=600"});
  const Csv gauges(path("out/gauges.csv"));
  const double depth = gauges.numbers("depth_m", "gauge 1").back();
  EXPECT_GT(depth, 0.1);
  EXPECT_NEAR(gauges.numbers("level_m", "gauge 1").back() - depth, height({405, 165}), 1e-4);
  EXPECT_NEAR(largest(gauges.numbers("depth_m", "gauge 1")), map("max_depth").at(corner + Point{405, 165}), 0.1);
  EXPECT_EQ(largest(gauges.numbers("depth_m", "gauge 2")), 0);
  EXPECT_NEAR(std::abs(Csv(path("out/sections.csv")).numbers("discharge_m3_s").back()), 300, 1);
}

TEST_F(SubgridTerrain, ASmoothChannelBetweenRoughBanksStaysSmooth) {
  const auto depth_with = [&](const std::string& friction) {
    run_well(
        "time.end = 900\nterrain = {dem = \"dem.tif\", cell_size = 100, subgrid = true}\nboundary = [{edge = \"west\", "
        "type = \"discharge\", discharge = 10}, {edge = \"east\", type = \"open\"}]\n"
        "gauge = [{point = [500345, 5000155]}]\n[friction]\n" +
        friction);
    return Csv(path("out/gauges.csv")).numbers("depth_m").back();
  };
  const double zoned = depth_with(
      "coefficient = 0.2\n[[friction.zone]]\ncoefficient = 0.03\narea = [[500000, 5000120], [500600, 5000120], "
      "[500600, 5000180], [500000, 5000180]]");
  EXPECT_NEAR(zoned / depth_with("coefficient = 0.03"), 1, 0.05);
}

TEST_F(SubgridTerrain, RefusesWhatMakesNoSense) {
  expect_refused(terrain + "subgrid = true\n", {"terrain.subgrid", "terrain.cell_size"});
  expect_refused(scenario, {"terrain.subgrid", "2 to 256"},
                 {"--set", "terrain.cell_size=12", "--set", "terrain.subgrid=true"});
  for (const char* setting :
       {"numerics.scheme=godunov", "numerics.flux=hll", "physics.viscosity=1", "adaptivity.levels=2"}) {
    Words options = coarse;
    options.insert(options.end(), {"--set", setting});
    expect_refused(scenario, {"terrain.subgrid", "Leave out one"}, options);
  }
}

TEST_F(LongStudy, OnSubgridTerrainGivesTheSameBitsOnRanksAndAcrossACheckpoint) {
  translate_raster(path("dem.tif"), path("fine.tif"), "-tr 2 2 -r bilinear");
  const Words options{"--set", "terrain.dem=fine.tif",       "--set", "terrain.cell_size=6",
                      "--set", "terrain.subgrid=true",       "--set", "time.end=60",
                      "--set", "output.snapshot_interval=10"};
  const auto with = [&](const Words& more) {
    Words all = options;
    all.insert(all.end(), more.begin(), more.end());
    return all;
  };
  expect_status(0, command("whole", options));
  expect_status(0, command("shared", options, std::min(most_ranks, 3)));
  expect_same_results("shared", "whole");
  expect_status(0, command("resumed", with({"--set", "time.end=30", "--set", "output.series_interval=0.5"})));
  expect_status(0, command("resumed", with({"--resume"})));
  expect_same_results("resumed", "whole");
}

}  // namespace
}  // namespace spate::test
