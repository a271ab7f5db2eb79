// The methods beside the default one, with the features of a study.
#include <cmath>

#include "support/backends.hpp"
#include "support/models.hpp"
#include "support/valley.hpp"

namespace spate::test {
namespace {

using namespace verify;
using testing::HasSubstr;

using Methods = OnEachBackend;
SPATE_ON_EACH_BACKEND(Methods);

TEST_P(Methods, EachAccountsForWaterAndSoluteWithEveryFeature) {
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    for (const Model& model : with_each_method(with_study_features(
             with_boundaries(rough_model({.columns = 50, .rows = 35, .precision = precision, .solute = true}))))) {
      if (model.numerics.method.flux_correction == FluxCorrection::none) continue;
      Trial trial(model, backend());
      trial.run_steps(300);
      expect_within_limits({trial.volume_check(), trial.solute_check()});
    }
  }
}

TEST_P(Methods, EachKeepsTheSoluteWithinItsRangeAndTheSpeedWithinTheEnergy) {
  for (Model model : with_each_method(rough_model({.columns = 90, .rows = 35, .solute = true}))) {
    model.optional_maps = {quantity::max_concentration};
    Trial trial(model, backend());
    trial.run_steps(500);
    expect_within_limits({{"largest concentration", largest(trial.read(quantity::max_concentration)), 1 + 1e-5},
                          {"least concentration", smallest(trial.read(quantity::concentration)), -1e-5, true},
                          {"largest speed, m/s", largest(trial.read(quantity::max_speed)),
                           2 * std::sqrt(9.81 * 5) + std::sqrt(2 * 9.81 * 7)}});
  }
}

TEST_P(Methods, EachLawGivesItsNormalDepthWithEachSolver) {
  constexpr double slope = 1e-3;
  constexpr double depth = 2;
  for (const bool darcy : {false, true}) {
    for (const double viscosity : {0.0, 0.1}) {
      const double drag = darcy ? 0.1 / 8 : 9.81 * square(0.04) / std::cbrt(depth);
      const double classical = std::sqrt(9.81 * depth * slope / drag);
      const double speed = classical / (1 - (viscosity > 0 ? classical * drag * depth / (3 * viscosity) : 0));
      for (const FrictionSolver solver : {FrictionSolver::implicit, FrictionSolver::trapezoidal,
                                          FrictionSolver::limited, FrictionSolver::semi_implicit}) {
        Model model = flat_model({0, 0}, 40, 1, 5, {.method = {.friction_solver = solver}});
        model.bed = sampled_field(model.grid, [](Point at) { return -slope * at.x; });
        model.darcy = darcy;
        model.roughness = darcy ? 0.1 : 0.04;
        model.viscosity = model.law_viscosity = viscosity;
        add_boundary(model, Side::west, BoundaryType::discharge, 5 * speed * depth);
        add_boundary(model, Side::east, BoundaryType::normal_depth, slope);
        Trial trial(model, backend());
        trial.run_to(3000);
        EXPECT_LT(largest_gap(trial.read(quantity::depth), std::vector(40, depth)), 0.005 * depth);
      }
    }
  }
}

TEST_P(Methods, RoesSolverLeavesNoStandingJumpInAFan) {
  Model model = flat_model({-200, 0}, 400, 1, 1, defaults_of(Scheme::godunov));
  model.depth = sampled_field(model.grid, [](Point at) { return at.x < 0 ? 10 : 0.1; });
  Trial trial(model, backend());
  const auto drop_at_dam = [&](double time) {
    trial.run_to(time);
    return trial.read(quantity::depth)[199] - trial.read(quantity::depth)[200];
  };
  const double early = drop_at_dam(4);
  EXPECT_LT(drop_at_dam(16), early / 3) << "a fan spreads, and a jump would stay";
}

TEST_P(Methods, HllSmearsShearThatHllcAndRoeKeep) {
  const auto loss = [](Flux flux) {
    Model model = flat_model({0, -10}, 60, 20, 1, {.method = {.flux = flux}});
    model.depth = uniform_field(1);
    model.discharge_x = sampled_field(model.grid, [](Point at) { return at.y > 0 ? 0.5 : 0; });
    Trial trial(model, backend());
    trial.run_steps(8);
    return 0.5 - trial.read(quantity::discharge_x)[model.grid.whole().index({30, 9})];
  };
  EXPECT_EQ(loss(Flux::hllc), 0);
  EXPECT_EQ(loss(Flux::roe), 0);
  EXPECT_GT(loss(Flux::hll), 0.05);
}

using Choices = Valley;

TEST_F(Choices, EachSchemeBringsItsPapersDefaults) {
  run_well(scenario, {"--set", "numerics.scheme=hydrostatic"});
  EXPECT_THAT(read_file(path("out/scenario.toml")),
              testing::AllOf(HasSubstr("\"hll\""), HasSubstr("\"minmod\""), HasSubstr("\"semi_implicit\"")));
  EXPECT_EQ(spate({"run", "out/scenario.toml"}).status, 0);
}

TEST_F(Choices, EveryKeyChangesTheResult) {
  const std::string dyed = scenario +
                           "concentration = 1\n[initial]\nlevel = 106\n[friction]\ncoefficient = 0.05\n[output]\nmaps "
                           "= [\"max_concentration\"]\n[physics]\nviscosity = 0.5\n";
  std::set<std::string> results;
  const std::vector<std::string> settings{"title=default",
                                          "numerics.scheme=prebalanced",
                                          "numerics.scheme=hydrostatic",
                                          "numerics.scheme=godunov",
                                          "numerics.flux=hll",
                                          "numerics.flux=force",
                                          "numerics.flux=roe",
                                          "numerics.splitting=strang",
                                          "numerics.bed_slope=divergence",
                                          "numerics.friction_solver=trapezoidal",
                                          "numerics.friction_solver=limited",
                                          "numerics.friction_solver=semi_implicit",
                                          "numerics.flux_correction=iterative",
                                          "numerics.flux_correction=none",
                                          "friction.law=darcy",
                                          "friction.law=darcy2",
                                          "friction.law=manning2",
                                          "physics.viscosity=0",
                                          "physics.diffusivity=3"};
  for (const std::string& setting : settings) {
    run_well(dyed, {"--set", setting});
    results.insert(read_file(path("out/maps/max_total_depth.tif")) + read_file(path("out/maps/max_concentration.tif")));
  }
  EXPECT_EQ(results.size(), settings.size());
}

TEST_F(Choices, NonsenseIsRefusedWithTheReason) {
  expect_refused(scenario + "[friction]\nlaw = \"manning2\"\n", {"friction.law", "Set physics.viscosity"});
  expect_refused(scenario + "[friction]\nlaw = \"darcy\"\n", {"f has no default"});
  expect_refused(scenario + "[physics]\ndiffusivity = 1\n", {"no solute"});
  expect_refused(scenario + "[numerics]\nscheme = \"godunov\"\nlimiter = \"minmod\"\n", {"first order"});
  expect_refused(scenario + "[numerics]\nscheme = \"prebalanced\"\nsplitting = \"strang\"\n", {"within each stage"});
  expect_refused(scenario + "[numerics]\nscheme = \"hydrostatic\"\nflux_correction = \"iterative\"\n", {"two stages"});
  expect_refused(scenario + "[rain]\nrate = 1\n[numerics]\nflux_correction = \"none\"\n", {"rain would be lost"});
}

TEST_F(Choices, FragileOnesWarn) {
  const auto warnings = [&](const std::string& more) { return run_well(scenario + more)["warnings"].dump(); };
  EXPECT_THAT(warnings("[numerics]\nfroude_limit = inf\n"), HasSubstr("pure SGM"));
  EXPECT_THAT(warnings("failure = \"breach\"\n[numerics]\nscheme = \"godunov\"\n"), HasSubstr("too little water"));
  EXPECT_THAT(warnings("[rain]\nrate = 1\n[numerics]\nsplitting = \"strang\"\n"), HasSubstr("thin runoff"));
  EXPECT_THAT(warnings("[friction]\nlaw = \"manning2\"\n[physics]\nviscosity = 1e-6\n"),
              HasSubstr("almost no friction"));
}

}  // namespace
}  // namespace spate::test
