// Rain, infiltration, inflows and spills; and random water on random ground.
#include <gmock/gmock.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/models.hpp"
#include "support/property.hpp"

namespace spate::test {
namespace {

using namespace verify;

constexpr double millimetres_an_hour = 1e-3 / 3600;

using WaterSources = OnEachBackend;
SPATE_ON_EACH_BACKEND(WaterSources);

TEST_P(WaterSources, RainOnAPlaneRunsOffAtItsRateTimesTheArea) {
  Model model = flat_model({0, 0}, 50, 5, 4);
  model.bed = sampled_field(model.grid, [](Point at) { return -0.02 * at.x; });
  model.roughness = 0.03;
  model.rain = constant_series(60 * millimetres_an_hour);
  model.infiltration = uniform_field(10 * millimetres_an_hour);
  add_boundary(model, Side::east, BoundaryType::open);
  model.sections = {{"outlet", edge_faces(model.grid, Side::east)}};
  Trial trial(model, backend());
  trial.run_to(3600);
  const Sample end = trial.solver().sample();
  EXPECT_NEAR(end.water.inflow, 0.06 * 4000, 1e-9);
  expect_within_limits(
      {{"error of the runoff",
        std::abs(end.lines.at(Probes::section_kind)[0].discharge / (50 * millimetres_an_hour * 4000) - 1), 0.01},
       trial.volume_check()});
}

TEST_P(WaterSources, LightRainOnDeepWaterIsNotLostToRounding) {
  Model model = flat_model({0, 0}, 8, 8, 10);
  model.depth = uniform_field(200);
  model.rain = constant_series(0.5 * millimetres_an_hour);  // a thousandth of the depth's last bit at each step
  model.solute = true;
  model.concentration = uniform_field(1);
  Trial trial(model, backend());
  trial.run_to(3600);
  EXPECT_NEAR(smallest(trial.read(quantity::depth)) - 200, 5e-4, 2e-5);
  EXPECT_NEAR(trial.solver().sample().water.stored / 6400 - 200, 5e-4, 1e-8);
  EXPECT_NEAR(trial.solver().sample().solute.stored / 6400, 200, 1e-8);
}

TEST_P(WaterSources, InfiltrationTakesNoMoreThanThereIs) {
  Model model = flat_model({0, 0}, 20, 3, 10);
  model.depth = uniform_field(0.05);
  model.infiltration = uniform_field(100 * millimetres_an_hour);
  Trial trial(model, backend());
  trial.run_to(900);
  EXPECT_NEAR(largest(trial.read(quantity::depth)), 0.025, 1e-7);
  trial.run_to(9000);
  EXPECT_EQ(largest(trial.read(quantity::depth)), 0);
  EXPECT_NEAR(trial.solver().sample().water.outflow, 0.05 * 6000, 1e-4);
}

TEST_P(WaterSources, ADryRunDoesNotStepOverItsInflow) {
  Model model = flat_model({0, 0}, 48, 48, 2);
  model.roughness = 0.03;
  model.inflows = {{{{15, 16}}, {{600, 0}, {610, 5}, {660, 0}}, {}, {}}};  // in the corner of a tile
  Trial trial(model, backend());
  trial.run_to(3000);
  EXPECT_NEAR(trial.solver().sample().water.stored, 150, 1e-4);
  EXPECT_LT(largest(trial.read(quantity::max_depth)), 1);
  EXPECT_THAT(smallest(trial.read(quantity::arrival_time)), testing::AllOf(testing::Gt(600), testing::Lt(605)));
}

TEST_P(WaterSources, ASpillWaitsOnDryGroundForTheWater) {
  Model model = flat_model({0, 0}, 40, 1, 1);
  model.solute = true;
  model.inflows = {{{{0, 0}}, {{20, 0}, {20, 0.5}}, {}, {}}, {{{20, 0}}, {}, {}, {{10, 3}, {10, 0}}}};
  Trial trial(model, backend());
  trial.run_to(15);
  EXPECT_NEAR(trial.solver().sample().waiting_solute, 30, 1e-9);
  trial.run_to(100);
  EXPECT_NEAR(trial.solver().sample().solute.stored, 30, 3e-5);
}

TEST_P(WaterSources, TheBalanceClosesWithEverySourceOn) {
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    Trial trial(with_study_features(
                    with_boundaries(rough_model({.columns = 70, .rows = 40, .precision = precision, .solute = true}))),
                backend());
    trial.run_to(300);
    expect_within_limits({trial.volume_check(), trial.solute_check()});
  }
}

TEST_P(WaterSources, RandomWaterOnRandomGroundIsKept) {
  check_property(60, [] {
    const int columns = *rc::gen::inRange(1, 40);
    const int rows = *rc::gen::inRange(1, 40);
    Model model = flat_model({0, 0}, columns, rows, *rc::gen::element(0.1, 2.0, 50.0));
    const auto field = [&](double scale, int nodata_in_100) {
      std::vector<double> values;
      for (const int draw : *rc::gen::container<std::vector<int>>(columns * rows, rc::gen::inRange(0, 10'000))) {
        values.push_back(draw % 100 < nodata_in_100 && !values.empty() ? NAN : scale * (draw + 1) / 10'000);
      }
      return field_of(model.grid, values);
    };
    model.bed = field(*rc::gen::element(0.01, 3.0, 100.0), 5);
    model.depth = field(*rc::gen::element(0.003, 0.5, 30.0), *rc::gen::element(0, 50, 95));
    model.roughness = *rc::gen::element(0.0, 0.03);
    model.numerics.limiter = *rc::gen::element(Limiter::van_leer, Limiter::van_albada, Limiter::minmod);
    model.solute = true;
    model.concentration = field(1, 0);

    Trial trial(model, backend());
    RC_LOG() << columns << " x " << rows << " cells of " << model.grid.cell_size << " m\n";
    trial.run_steps(150);  // throws on NaN
    RC_ASSERT(trial.debt_check().passes());
    RC_ASSERT(smallest(trial.read(quantity::concentration)) >= -1e-5);
    RC_ASSERT(largest(trial.read(quantity::concentration)) <= 1 + 1e-5);
    RC_ASSERT(trial.volume_check().value < 1e-6);
  });
}

}  // namespace
}  // namespace spate::test
