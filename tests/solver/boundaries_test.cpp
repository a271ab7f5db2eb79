#include <cmath>

#include "support/backends.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

using namespace verify;

class Boundaries : public OnEachBackend {
 protected:
  /// A dry channel of V section, 200 m long, that falls to the east.
  static Model channel() {
    Model model = flat_model({0, -21}, 100, 21, 2);
    model.bed = sampled_field(model.grid, [](Point at) { return 500 - at.x / 200 + std::abs(at.y) / 5; });
    model.roughness = 0.03;
    return model;
  }
};
SPATE_ON_EACH_BACKEND(Boundaries);

TEST_P(Boundaries, AHydrographEntersADryBedInFull) {
  Model model = channel();
  add_boundary(model, Side::west, BoundaryType::discharge);
  model.boundaries.back().value = {{100, 0}, {130, 12}, {200, 0}};
  Trial trial(model, backend());
  trial.run_to(5000);  // one stop, far beyond the hydrograph
  EXPECT_NEAR(trial.solver().sample().water.stored, 600, 600 * 1e-6);
  EXPECT_LT(largest(trial.read(quantity::max_depth)), 2);
  EXPECT_LT(largest(trial.read(quantity::max_speed)), 4);
}

TEST_P(Boundaries, AnInflowKeepsToTheLowPartOfItsSection) {
  Model model = channel();
  add_boundary(model, Side::west, BoundaryType::discharge, 10);
  add_boundary(model, Side::east, BoundaryType::open);
  Trial trial(model, backend());
  trial.run_to(1500);
  const double before = trial.solver().sample().water.outflow;
  trial.run_to(1600);
  EXPECT_NEAR((trial.solver().sample().water.outflow - before) / 100, 10, 0.01);
  const std::vector<double> levels = trial.read(quantity::max_level);
  EXPECT_TRUE(std::isnan(levels[0])) << "the bank got wet";
  EXPECT_NEAR(levels[800], levels[1000], 0.1) << "the water, 1 m deep, is not level across the section";
  expect_within_limits({trial.volume_check()});
}

TEST_P(Boundaries, ALevelFillsADryBasinAndThenHoldsStill) {
  Model model = channel();
  add_boundary(model, Side::east, BoundaryType::level);
  model.boundaries.back().value = {{0, 498}, {2000, 500.5}};
  Trial trial(model, backend());
  trial.run_to(8000);
  const std::vector<double> expected =
      trial.at_centres([](Point at) { return positive_part(0.5 + at.x / 200 - std::abs(at.y) / 5); });
  EXPECT_LT(largest_gap(trial.read(quantity::depth), expected), 0.01);
  expect_within_limits({trial.volume_check()});
}

TEST_P(Boundaries, ALakeAtTheHeldLevelStaysAtRest) {
  Model model = channel();
  model.level = uniform_field(501);
  for (const Side edge : {Side::west, Side::east, Side::north}) add_boundary(model, edge, BoundaryType::level, 501);
  Trial trial(model, backend());
  trial.run_steps(2000);
  EXPECT_LT(largest(trial.read(quantity::max_speed)), 1e-3);
}

TEST_P(Boundaries, AnOpenEdgeUphillIsNoSpring) {
  Model model = channel();
  model.depth = uniform_field(0.5);
  add_boundary(model, Side::west, BoundaryType::open);
  Trial trial(model, backend());
  trial.run_to(300);
  EXPECT_EQ(trial.solver().sample().water.inflow, 0);
}

TEST_P(Boundaries, ATrickleIntoDeepWaterIsNotLostToRounding) {
  Model model = flat_model({0, 0}, 20, 20, 10);
  model.depth = uniform_field(50);
  add_boundary(model, Side::west, BoundaryType::discharge, 0.01);
  Trial trial(model, backend());
  trial.run_to(2000);
  EXPECT_NEAR(trial.solver().sample().water.stored - 50 * 200 * 200, 20, 0.01);
}

TEST_P(Boundaries, NormalDepthHoldsManningsDepthUpToTheOutlet) {
  Model model = flat_model({0, 0}, 100, 2, 10);
  model.bed = sampled_field(model.grid, [](Point at) { return -at.x / 1000; });
  model.roughness = 0.03;
  add_boundary(model, Side::west, BoundaryType::discharge, 40);
  add_boundary(model, Side::east, BoundaryType::normal_depth, 0.001);
  Trial trial(model, backend());
  trial.run_to(8000);
  const double normal = std::pow(2 * 0.03 / std::sqrt(0.001), 0.6);
  EXPECT_LT(largest_gap(trial.read(quantity::depth), std::vector(200, normal)), 0.01 * normal);
}

TEST_P(Boundaries, EverySchemeReportsTheDischargeThatPasses) {
  for (const Scheme scheme : {Scheme::wsdgm, Scheme::prebalanced, Scheme::hydrostatic, Scheme::godunov}) {
    Model model = channel();
    model.numerics = defaults_of(scheme);
    add_boundary(model, Side::west, BoundaryType::discharge, 10);
    Trial trial(model, backend());
    trial.run_to(5);
    EXPECT_NEAR(trial.solver().sample().lines.at(spate::Boundaries::edge_kind)[0].discharge, -10, 1e-4);
  }
}

/// The discharge over that of critical flow under the same head.
double weir_share(const Backend& backend, Scheme scheme) {
  Model model = flat_model({0, 0}, 60, 1, 2, defaults_of(scheme));
  model.bed = sampled_field(model.grid, [](Point at) { return at.x < 60 ? 0 : at.x < 66 ? 8 : 60 - at.x; });
  model.level = sampled_field(model.grid, [](Point at) { return at.x < 60 ? 8 : NAN; });
  add_boundary(model, Side::west, BoundaryType::discharge, 2 * 1.5);
  add_boundary(model, Side::east, BoundaryType::open);
  Trial trial(model, backend);
  trial.run_to(1500);
  const double head = trial.read(quantity::depth)[15] - 8;
  return 1.5 / (std::sqrt(9.81) * std::pow(2 * head / 3, 1.5));
}

TEST_P(Boundaries, ATallWeirPassesCriticalFlow) {
  expect_within_limits({{"error of the weir's discharge", std::abs(weir_share(backend(), Scheme::wsdgm) - 1), 0.05}});
}

TEST_P(Boundaries, NoSchemePassesMoreThanCriticalFlow) {
  for (const Scheme scheme : {Scheme::prebalanced, Scheme::hydrostatic, Scheme::godunov})
    expect_within_limits({{"share of the weir's discharge", weir_share(backend(), scheme), 1.05}});
}

}  // namespace
}  // namespace spate::test
