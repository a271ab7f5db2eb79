#include <fmt/format.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using namespace verify;

using Adaptive = OnEachBackend;
SPATE_ON_EACH_BACKEND(Adaptive);

TEST_P(Adaptive, WaterAndSoluteAreKeptWithEveryFeatureOnAnyGrid) {
  for (const auto& [columns, rows, block] : {std::tuple{151, 77, 1}, {151, 77, 2}, {291, 70, 4}, {301, 267, 8}}) {
    for (const Precision precision : {Precision::single, Precision::twice}) {
      Trial trial(adaptive_lake_model(columns, rows, block, precision), backend());
      const double first_cells = trial.leaf_count();
      trial.run_steps(120);
      expect_within_limits({trial.volume_check(),
                            trial.solute_check(),
                            {"share of cells at the start", first_cells / (columns * rows), 0.75},
                            {"change in the number of cells", std::abs(trial.leaf_count() - first_cells), 100, true},
                            {"largest concentration", largest(trial.read(Quantity::max_concentration)), 1 + 1e-3}});
    }
  }
}

TEST_P(Adaptive, MapsAndGaugesStayNearThoseOfTheUniformGrid) {
  for (const int block : {1, 8}) {
    Model model = adaptive_lake_model(192, 128, block, Precision::single);

    Trial adaptive(model, backend());
    model.adaptivity.levels = 0;
    Trial uniform(model, backend());
    adaptive.run_to(6);
    uniform.run_to(6);
    EXPECT_LT(adaptive.leaf_count(), 0.9 * 192 * 128);
    const CellSample gauge = adaptive.solver().sample().gauges[0];
    EXPECT_LT(adaptive.read(Quantity::refinement_level)[model.grid.whole().index(model.gauges[0].cell)], 3);
    EXPECT_NEAR(gauge.depth, uniform.solver().sample().gauges[0].depth, 1e-3);
    for (const auto& [quantity, tolerance] : {std::pair{Quantity::depth, 0.05},
                                              {Quantity::max_total_depth, 0.05},
                                              {Quantity::max_level, 0.05},
                                              {Quantity::max_speed, 0.05},
                                              {Quantity::duration, 0.05},
                                              {Quantity::arrival_time, 0.05}}) {
      EXPECT_LT(largest_gap(adaptive.read(quantity), uniform.read(quantity)), tolerance)
          << static_cast<int>(quantity) << ", blocks of " << block;
    }
  }
}

TEST_P(Adaptive, NoThresholdLetsWaterThroughALevee) {
  for (const int block : {1, 8}) {
    Model model = flat_model({0, 0}, 256, 128, 1);
    model.bed = sampled_field(model.grid, [](Point at) {
      return std::floor(at.x - at.y / 4) == 150 || std::floor(at.x - at.y / 4) == 151 ? 12 : 0;
    });
    model.level = sampled_field(model.grid, [](Point at) { return at.x < 20 ? 10.5 : at.x - at.y / 4 < 151 ? 10 : 3; });
    model.adaptivity = {5, 1, block};
    Trial trial(model, backend());
    trial.run_to(20);
    EXPECT_LT(trial.leaf_count(), 0.6 * 256 * 128);
    const std::vector<double> behind = trial.at_centres([](Point at) { return at.x - at.y / 4 > 152 ? 3 : NAN; });
    EXPECT_LT(largest_difference(trial.read(Quantity::max_depth), behind), 1e-5);
  }
}

TEST_P(Adaptive, ThreadsPausesReadsAndACheckpointChangeNothing) {
  for (const int block : {1, 8}) {
    const Model model = adaptive_lake_model(160, 96, block, Precision::single);
    const std::unique_ptr<Solver> unbroken = make_solver(model, choose_backend(GetParam(), 1));
    unbroken->advance(100, never, 70);
    const std::unique_ptr<Solver> first = make_solver(model, choose_backend(GetParam(), 3));
    for (const int steps : {5, 11, 13}) {
      first->advance(100, never, steps);
      first->sample();
      first->read(Quantity::depth, model.grid.whole());
    }
    const std::unique_ptr<Solver> resumed = make_solver(model, backend(), state_of(*first, model));
    resumed->advance(100, never, 41);
    EXPECT_EQ(figures_of(resumed->sample()), figures_of(unbroken->sample()));
    for (const Quantity quantity : {Quantity::depth, Quantity::concentration, Quantity::refinement_level,
                                    Quantity::max_total_depth, Quantity::max_speed, Quantity::duration})
      EXPECT_EQ(largest_gap(read_whole(*resumed, model.grid, quantity), read_whole(*unbroken, model.grid, quantity)), 0)
          << static_cast<int>(quantity);
  }
}

using AdaptiveRun = LongStudy;

TEST_F(AdaptiveRun, ResultsLieOnTheGridAndShowTheLevels) {
  write_raster(path("dem.tif"), make_raster(
                                    300, 200, 2, [](Point) { return 100; }, corner, "EPSG:32632"));
  write("s.toml",
        "time.end = 12\nterrain.dem = \"dem.tif\"\ninitial.level = 110\nadaptivity.levels = "
        "3\noutput.snapshot_interval = 4\n"
        "inflow = [{point = [500100, 5000100], discharge = 30, concentration = 1}]\n");
  expect_status(0, command("out"));
  EXPECT_LT(summary()["computed_share"], 0.5);
  EXPECT_NEAR(map("max_depth").at(corner + Point{555, 355}), 10, 1e-3);
  const Raster levels =
      read_raster(fmt::format("NETCDF:\"{}\":refinement_level", path("out/snapshots.nc").string()), 4);
  EXPECT_EQ(levels.at(corner + Point{101, 101}), 3);
  EXPECT_EQ(levels.at(corner + Point{401, 301}), 0);

  expect_status(75, command("broken", {"--max-wall-time", "0.001"}));
  expect_status(0, command("broken", {"--resume"}));
  expect_same_results("broken", "out");
  if (most_ranks > 1) expect_status(2, command("shared", {}, 2), {"cannot be shared among ranks"});
  expect_status(2, command("viscous", {"--set", "physics.viscosity=1"}),
                {"adaptivity.levels", "viscosity needs several passes"});
  expect_status(2, command("half", {"--set", "adaptivity.levels=2.5"}), {"whole number"});
}

}  // namespace
}  // namespace spate::test
