#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "support/backends.hpp"
#include "support/long_study.hpp"

namespace spate::test {
namespace {

using namespace verify;

using Adaptive = OnEachBackend;
SPATE_ON_EACH_BACKEND(Adaptive);

TEST_P(Adaptive, WaterAndSoluteAreKeptWithEveryFeatureOnAnyGrid) {
  for (const auto& [columns, rows, block] : {std::tuple{151, 77, 1}, {151, 77, 2}, {291, 70, 4}, {301, 267, 8}}) {
    for (const Precision precision : {Precision::float32, Precision::float64}) {
      Trial trial(adaptive_lake_model(columns, rows, block, precision), backend());
      const double first_cells = trial.leaf_count();
      trial.run_steps(123);  // three levels are then waiting, with water owed to them
      expect_within_limits(
          {trial.volume_check(),
           trial.solute_check(),
           guard({"share of cells at the start", first_cells / (columns * rows), 0.75}),
           guard({"change in the number of cells", std::abs(trial.leaf_count() - first_cells), 100, true}),
           {"largest concentration", largest(trial.read(quantity::max_concentration)), 1 + 1e-3}});
    }
  }
}

TEST_P(Adaptive, MapsAndGaugesStayNearThoseOfTheUniformGrid) {
  for (const int block : {1, 8}) {
    Model model = adaptive_lake_model(192, 128, block, Precision::float32);

    Trial adaptive(model, backend());
    model.adaptivity.levels = 0;
    Trial uniform(model, backend());
    adaptive.run_to(6);
    uniform.run_to(6);
    EXPECT_LT(adaptive.leaf_count(), 0.9 * 192 * 128);
    const CellSample gauge = adaptive.solver().sample().gauges[0];
    EXPECT_LT(adaptive.read(quantity::refinement_level)[model.grid.whole().index(model.gauges[0].cell)], 3);
    EXPECT_NEAR(gauge.depth, uniform.solver().sample().gauges[0].depth, 1e-3);
    for (const auto& [quantity, tolerance] : {std::pair{quantity::depth, 0.05},
                                              {quantity::max_total_depth, 0.05},
                                              {quantity::max_level, 0.05},
                                              {quantity::max_speed, 0.05},
                                              {quantity::duration, 0.05},
                                              {quantity::arrival_time, 0.05}}) {
      EXPECT_LT(largest_gap(adaptive.read(quantity), uniform.read(quantity)), tolerance)
          << quantity << ", blocks of " << block;
    }
  }
}

/// A standing wave in a closed basin. A pillar keeps some cells fine, so the water crosses every level's interfaces.
Model sloshing_basin(int columns, int rows, const Numerics& numerics) {
  Model model = flat_model({0, 0}, columns, rows, 1, numerics);
  model.bed = sampled_field(model.grid, [](Point at) { return at.x > 70 && at.x < 72 && at.y < 2 ? 0.5 : 0; });
  model.level =
      sampled_field(model.grid, [=](Point at) { return 10 + 0.05 * std::cos(std::numbers::pi * at.x / columns); });
  model.adaptivity = {3, 1e-3, 8};
  return model;
}

TEST_P(Adaptive, CoarseCellsTakeLongerStepsAndStayStable) {
  for (const Numerics& numerics :
       {Numerics{}, defaults_of(Scheme::godunov), Numerics{.method = {.flux = Flux::force}}}) {
    Model model = sloshing_basin(384, 32, numerics);
    Trial adaptive(model, backend());
    model.adaptivity.levels = 0;
    Trial uniform(model, backend());
    const double period = 2 * 384 / std::sqrt(model.gravity * 10);
    adaptive.run_to(2 * period);
    uniform.run_to(2 * period);
    expect_within_limits(
        {{"difference of depth, over the wave's height",
          largest_gap(adaptive.read(quantity::depth), uniform.read(quantity::depth)) / 0.1, 0.1},
         {"top speed, over the uniform grid's",
          largest(adaptive.read(quantity::max_speed)) / largest(uniform.read(quantity::max_speed)), 1.1},
         adaptive.volume_check()});
  }

  Model lake = flat_model({0, 0}, 256, 256, 1);
  lake.level = uniform_field(10);
  lake.adaptivity = {2, 1e-3, 8};
  Trial trial(lake, backend());
  trial.run_steps(16);
  EXPECT_EQ(trial.solver().status().cell_updates, 64 * 64 * 16 / 4);
}

TEST_P(Adaptive, TheBalanceHoldsWhileLevelsWaitInAnyChannel) {
  for (const int rows : {1, 2, 32}) {
    Model model = sloshing_basin(384, rows, in_double());
    model.solute = true;
    model.concentration = sampled_field(model.grid, [](Point at) { return 1 + at.x / 1e4; });
    model.rain = {{0, 1e-4}};
    Trial trial(model, backend());
    trial.run_to(10);
    for (int step = 0; step < 8; ++step) {
      trial.run_to(100, 1);
      EXPECT_LT(trial.volume_check().value, 1e-13) << rows;
      EXPECT_LT(trial.solute_check().value, 1e-13) << rows;
    }
    EXPECT_LT(trial.leaf_count(), 0.5 * 384 * rows);
  }
}

TEST_P(Adaptive, AThresholdOfZeroGivesTheUniformGridsBits) {
  Model model = adaptive_lake_model(160, 96, 8, Precision::float32);
  model.adaptivity.threshold = 0;
  model.bed = sampled_field(model.grid, [](Point at) { return at.x > 150 && at.y < 80 ? NAN : 92; });
  model.gauges.clear();
  const Fields adaptive = run_and_read(model, backend(), 45);
  model.adaptivity.levels = 0;
  EXPECT_EQ(largest_gap(adaptive, run_and_read(model, backend(), 45)), 0);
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
    EXPECT_LT(largest_difference(trial.read(quantity::max_depth), behind), 1e-5);
  }
}

TEST_P(Adaptive, ThreadsPausesReadsAndACheckpointChangeNothing) {
  for (const int block : {1, 8}) {
    const Model model = adaptive_lake_model(160, 96, block, Precision::float32);
    const std::unique_ptr<Solver> unbroken = make_solver(model, choose_backend(GetParam(), 1));
    run_to(*unbroken, 100, 70);
    const std::unique_ptr<Solver> first = make_solver(model, choose_backend(GetParam(), 3));
    for (const int steps : {5, 11, 13}) {
      run_to(*first, 100, steps);
      first->sample();
      first->read(quantity::depth, model.grid.whole());
    }
    const std::unique_ptr<Solver> resumed = make_solver(model, backend(), state_of(*first, model));
    run_to(*resumed, 100, 41);
    EXPECT_EQ(figures_of(resumed->sample()), figures_of(unbroken->sample()));
    for (const Quantity quantity : {quantity::depth, quantity::concentration, quantity::refinement_level,
                                    quantity::max_total_depth, quantity::max_speed, quantity::duration})
      EXPECT_EQ(largest_gap(read_whole(*resumed, model.grid, quantity), read_whole(*unbroken, model.grid, quantity)), 0)
          << quantity;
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
