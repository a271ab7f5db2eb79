// Rain that varies in space, soils that remember, and which tiles they wake.
#include <gmock/gmock.h>

#include <cmath>

#include "processes/rain/storm.hpp"
#include "support/backends.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

using namespace verify;

constexpr double one_mm_an_hour = 1e-3 / 3600;

using RainAndSoil = OnEachBackend;
SPATE_ON_EACH_BACKEND(RainAndSoil);

/// Flat ground of 8 by 4 tiles, on which a film stays where it falls.
Model dry_plain() {
  Model model = flat_model({0, 0}, 128, 64, 10);
  model.numerics.dry_depth = 0.5;
  model.end_time = 1e7;
  return model;
}

/// The same model, in which every tile is computed at every step: a dam of no height, which never fails, has cells in
/// each.
Model computing_all(Model model) {
  const std::vector<double> bed = read_whole(model.grid, model.bed);
  model.dams = {{.breach = {200, 0, 1, 0, 0}, .start = never}};
  for (std::size_t index = 0; index < bed.size(); ++index) {
    const Cell cell = model.grid.whole().cell(index);
    if (cell.column % 8 == 0 && cell.row % 8 == 0 && !std::isnan(bed[index]))
      model.dams[0].parts.push_back({cell, bed[index], bed[index], 0});
  }
  return model;
}

TEST_P(RainAndSoil, APixelsRainKeepsItsVolumeAndItsPlaceAtAnyAngleAndSize) {
  for (const double size : {3.0, 10.0, 170.0}) {
    Model model = dry_plain();
    model.numerics.precision = Precision::float64;
    const Point corner{500.5, 170.25};
    const Point along{std::cos(0.6), std::sin(0.6)};
    model.set_storm({.spans = {{100, 460}},
                     .pixels = {0, 0, 2, 1},
                     .pixel_at =
                         [=](Point at) {
                           return (1 / size) * Point{dot(along, at - corner), cross(along, at - corner)};
                         },
                     .read =
                         [](std::size_t) {
                           return std::vector<double>{0, 100};
                         }},
                    model);
    Trial trial(model, backend());
    trial.run_to(100);
    EXPECT_EQ(trial.solver().sample().water.stored, 0);
    trial.run_to(1000);
    const Balance water = trial.solver().sample().water;
    EXPECT_NEAR(water.stored / (0.01 * size * size), 1, 1e-12) << size;
    EXPECT_NEAR(water.inflow / water.stored, 1, 1e-12);
    const std::vector<double> depths = trial.read(quantity::depth);
    Point centre{};
    for (std::size_t index = 0; index < depths.size(); ++index)
      centre = centre + (100 * depths[index] / water.stored) * model.grid.centre(model.grid.whole().cell(index));
    EXPECT_LT(length(centre - (corner + 1.5 * size * along + 0.5 * size * to_left_of(along))), std::sqrt(50.0))
        << "half a cell";
    EXPECT_LE(largest(depths), 0.01 * (1 + 1e-12));
  }
}

TEST_P(RainAndSoil, NoTileIsComputedWhileTheGroundTakesAll) {
  std::vector<Model> models(3, dry_plain());
  models[0].infiltration = uniform_field(11 * one_mm_an_hour);
  models[1].infiltration = uniform_field(6.5 * one_mm_an_hour);  // which ponds after 93 mm
  models[1].suction = uniform_field(0.05);
  models[2].curve_number = uniform_field(80);  // and this after 12.7 mm
  for (Model& model : models) {
    model.rain = constant_series(10 * one_mm_an_hour);
    Trial trial(model, backend());
    trial.run_to(3600);
    EXPECT_GT(trial.solver().status().steps, 10);
    EXPECT_EQ(trial.solver().status().cell_updates, 0);
    EXPECT_NEAR(trial.solver().sample().water.outflow, 0.01 * 1280 * 640, 1e-6);
    trial.run_to(12 * 3600);
    EXPECT_EQ(trial.solver().status().cell_updates > 0, &model != models.data());
    expect_within_limits({trial.volume_check()});
  }
}

TEST_P(RainAndSoil, OnlyTheTilesUnderTheRainAreComputedAndOnlyWhileItLasts) {
  Model model = dry_plain();
  // The middle of one tile.
  model.set_storm({.spans = {{600, 1200}},
                   .pixels = {0, 0, 1, 1},
                   .pixel_at =
                       [](Point at) {
                         return 0.01 * (at - Point{190, 190});
                       },
                   .read = [](std::size_t) { return std::vector<double>{30}; }},
                  model);
  model.infiltration = uniform_field(20 * one_mm_an_hour);
  Trial trial(model, backend());
  trial.run_to(600);
  const SolverStatus before = trial.solver().status();
  EXPECT_EQ(before.cell_updates, 0);
  trial.run_to(1200);
  EXPECT_EQ(trial.solver().status().cell_updates, (trial.solver().status().steps - before.steps) * tile_cells);
  EXPECT_NEAR(largest(trial.read(quantity::depth)), 0.01 / 6, 1e-9);
  for (const double time : {1400, 1600, 1700, 1800}) trial.run_to(time);
  EXPECT_EQ(trial.solver().sample().water.stored, 0);
  const std::int64_t until_dry = trial.solver().status().cell_updates;
  for (const double time : {1900, 2000}) trial.run_to(time);
  EXPECT_EQ(trial.solver().status().cell_updates, until_dry);
}

TEST_P(RainAndSoil, SkippingTilesChangesNoBit) {
  for (const Model& model : shower_models(160, 48)) {
    Trial skipping(model, backend());
    Trial computing(computing_all(model), backend());
    for (Trial* trial : {&skipping, &computing}) trial->run_to(8);
    Fields fields = read_all(skipping, model);
    fields.erase(quantity::max_level);  // which a dam's cells add up in another order
    EXPECT_EQ(largest_gap(fields, read_all(computing, model)), 0);
    EXPECT_LT(skipping.solver().status().cell_updates, 0.9 * computing.solver().status().cell_updates);
    const Balance water = skipping.solver().sample().water;
    EXPECT_GT(water.outflow, 0.1 * water.inflow);
    EXPECT_EQ(water.outflow, computing.solver().sample().water.outflow);
    expect_within_limits({skipping.volume_check(), skipping.solute_check()});
  }
}

TEST_P(RainAndSoil, ASavedStateGoesOnToTheBit) {
  std::vector<Model> models = shower_models(70, 36);
  Model& lake = models.emplace_back(adaptive_lake_model(256, 32, 8, Precision::float32));
  lake.end_time = 1e7;
  lake.suction = uniform_field(0.05);
  lake.set_storm(passing_shower(lake.grid, 30, 2.7, 4000), lake);
  for (const Model& model : models) {
    const std::unique_ptr<Solver> unbroken = make_solver(model, backend());
    run_to(*unbroken, 1.05);
    const std::unique_ptr<Solver> resumed = make_solver(model, backend(), state_of(*unbroken, model));
    for (Solver* solver : {unbroken.get(), resumed.get()}) run_to(*solver, 4);
    EXPECT_EQ(largest_gap(read_whole(*resumed, model.grid, quantity::depth),
                          read_whole(*unbroken, model.grid, quantity::depth)),
              0);
    EXPECT_EQ(figures_of(resumed->sample()), figures_of(unbroken->sample()));
  }
}

TEST_P(RainAndSoil, CoarseLevelsCatchTheirShareOfAShower) {
  for (const int block : {1, 8}) {
    Model model = flat_model({0, 0}, 130, 64, 2, in_double());
    model.depth = uniform_field(5);
    model.end_time = 1e7;
    model.curve_number = sampled_field(model.grid, [](Point at) { return at.x < 30 ? 99.9 : 100; });
    model.set_storm(passing_shower(model.grid, 11, 3, 4000), model);
    Trial uniform(model, backend());
    model.adaptivity = {3, 1e-3, block};
    Trial adaptive(model, backend());
    for (Trial* trial : {&uniform, &adaptive}) trial->run_to(4);
    EXPECT_LT(adaptive.leaf_count(), 0.7 * 130 * 64);
    const Balance water = adaptive.solver().sample().water;
    EXPECT_GT(water.outflow, 0);
    EXPECT_NEAR(water.stored - 5 * 260 * 128, uniform.solver().sample().water.stored - 5 * 260 * 128,
                1e-6 * water.inflow);
    expect_within_limits({adaptive.volume_check()});
  }
}

TEST_P(RainAndSoil, AFloodOverDrySoilLosesWaterAndWakesOnlyItsOwnTiles) {
  Model model = flat_model({0, 0}, 256, 16, 2);
  model.depth = sampled_field(model.grid, [](Point at) { return at.x < 20 ? 1 : 0; });
  model.roughness = 0.03;
  model.infiltration = uniform_field(100 * one_mm_an_hour);
  model.suction = uniform_field(0.05);
  Trial trial(model, backend());
  trial.run_to(30);
  EXPECT_GT(trial.solver().sample().water.outflow, 20 * 32 * std::sqrt(2 * 100 * one_mm_an_hour * 0.05 * 30))
      << "more than the suction draws under the reservoir alone";
  EXPECT_LT(trial.solver().status().cell_updates, trial.solver().status().steps * 256 * 16 / 3);
  expect_within_limits({trial.volume_check()});
}

TEST_P(RainAndSoil, ADitchInACoarseCellLosesWhatItDoesOnPixels) {
  Model model = flat_model({0, 0}, 16, 16, 1);
  model.bed = sampled_field(model.grid, [](Point at) { return at.y > 5 && at.y < 6 ? 0 : 1; });
  model.level = uniform_field(0.5);
  model.infiltration = uniform_field(6.5 * one_mm_an_hour);
  model.suction = uniform_field(0.1668 * 0.3);
  Trial trial(on_subgrid(model, 4), backend());
  trial.run_to(3600);
  EXPECT_NEAR(trial.solver().sample().water.outflow / 16, 0.03001, 1e-5);
}

TEST_P(RainAndSoil, ASpinUpHasNoRainAndHandsOnItsWetSoil) {
  Model model = flat_model({0, 0}, 4, 4, 10);
  model.depth = uniform_field(0.1);
  model.infiltration = uniform_field(6.5 * one_mm_an_hour);
  model.suction = uniform_field(0.1668 * 0.3);
  model.end_time = model.spin_up = 1800;
  model.set_storm({.spans = {{-600, 360}},
                   .pixels = {0, 0, 1, 1},
                   .pixel_at = [](Point at) { return 0.025 * at; },
                   .read = [](std::size_t) { return std::vector<double>{10}; }},
                  model);
  Trial trial(model, backend());
  trial.run_to(1800);
  EXPECT_NEAR(largest(trial.read(quantity::depth)), 0.1 - 0.03001 + 0.001, 1e-5);
}

}  // namespace
}  // namespace spate::test
