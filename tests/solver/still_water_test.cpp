#include <gtest/gtest.h>

#include <map>

#include "support/models.hpp"

namespace spate::test {
namespace {

using verify::Trial;

constexpr int steps = 300;

TEST(StillWater, SkippingItChangesNoBit) {
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    const Model model = resting_lakes_model(0, precision);
    Model unskipped = model;
    unskipped.optional_maps = {quantity::duration};
    Trial skipping(model, cpu_backend());
    Trial computing(unskipped, cpu_backend());
    skipping.run_steps(steps);
    computing.run_steps(steps);
    EXPECT_EQ(largest_gap(read_all(skipping, model), read_all(computing, model)), 0);
    EXPECT_EQ(skipping.solver().status().time, computing.solver().status().time) << "the deep lake sets the step";
    const std::vector<double> speeds = skipping.read(quantity::max_speed);
    for (std::size_t cell = 0; cell < speeds.size(); ++cell)
      ASSERT_FALSE(cell % 160 > 101 && speeds[cell] > 0) << "the lake behind the ridge moved at " << cell;
    EXPECT_LT(skipping.solver().status().cell_updates, 0.72 * computing.solver().status().cell_updates);
  }
}

TEST(StillWater, SkippingItChangesNoBitOnRoughGround) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    Model model = rough_model({.columns = 70, .rows = 50, .seed = seed, .solute = seed % 2 == 0});
    model.discharge_x = model.discharge_y = {};
    model.level = sampled_field(model.grid, [=](Point at) { return at.x < 20 ? 104 : 97 + 0.4 * seed; });
    if (seed % 3 == 0) model = with_boundaries(model);
    Model unskipped = model;
    unskipped.optional_maps = {quantity::duration};
    Trial computing(unskipped, cpu_backend());
    computing.run_steps(steps);
    EXPECT_EQ(largest_gap(run_and_read(model, cpu_backend(), steps), read_all(computing, model)), 0) << seed;
  }
}

TEST(StillWater, SkippingItChangesNoBitOnAnAdaptiveGrid) {
  for (const int block : {1, 8}) {
    // A swell runs from deep water, on coarse cells, onto a shelf whose roughness keeps them fine.
    Model model = verify::flat_model({0, 0}, 320, 64, 1);
    model.bed =
        sampled_field(model.grid, [](Point at) { return at.x < 160 ? 0 : std::floor(2 * std::sin(at.x * at.y)) / 8; });
    model.level = sampled_field(model.grid, [](Point at) { return 8 + 0.02 * square(positive_part(1 - at.x / 64)); });
    model.adaptivity = {2, 1e-3, block};
    Model unskipped = model;
    unskipped.optional_maps = {quantity::duration};
    Trial skipping(model, cpu_backend());
    Trial computing(unskipped, cpu_backend());
    for (Trial* trial : {&skipping, &computing}) trial->run_to(20);
    EXPECT_EQ(largest_gap(read_all(skipping, model), read_all(computing, model)), 0);
    EXPECT_GT(skipping.read(quantity::max_speed)[200], 1e-3);
    EXPECT_LT(skipping.solver().status().cell_updates, 0.9 * computing.solver().status().cell_updates);
  }
}

TEST(StillWater, EverySourceWakesItLateInARun) {
  const Series late{{0, 0}, {4, 0}, {5, 5}};
  const std::map<std::string, std::function<void(Model&)>> sources{
      {"inflow",
       [&](Model& model) {
         model.inflows = {{{{47, 15}}, late, {}, {}}};
       }},
      {"rain",
       [](Model& model) {
         model.rain = {{0, 0}, {4, 0}, {5, 0.01}};
       }},
      {"river",
       [&](Model& model) {
         verify::add_boundary(model, Side::west, BoundaryType::discharge);
         model.boundaries.back().value = late;
       }},
      {"tide", [](Model& model) {
         verify::add_boundary(model, Side::east, BoundaryType::level);
         model.boundaries.back().value = {{0, 2}, {4, 2}, {5, 1.5}};
       }}};
  for (const auto& [name, add_source] : sources) {
    Model model = verify::flat_model({0, 0}, 96, 48, 1);
    model.level = sampled_field(model.grid, [](Point) { return 2; });
    add_source(model);
    Trial skipping(model, cpu_backend());
    model.optional_maps = {quantity::duration};
    Trial computing(model, cpu_backend());
    for (Trial* trial : {&skipping, &computing}) trial->run_to(12);
    EXPECT_GT(largest_gap(skipping.read(quantity::depth), std::vector<double>(model.grid.whole().size(), 2)), 0.01)
        << name;
    for (const Quantity quantity : {quantity::depth, quantity::max_total_depth})
      EXPECT_EQ(largest_gap(skipping.read(quantity), computing.read(quantity)), 0) << name;
    EXPECT_LT(skipping.solver().status().cell_updates, computing.solver().status().cell_updates) << name;
  }
}

TEST(StillWater, TheRuleMovesTheFloodByNoMoreThanRounding) {
  Model model = resting_lakes_model(0, Precision::float64);
  Trial resting(model, cpu_backend());
  model.numerics.still_water_rests = false;
  Trial trembling(model, cpu_backend());
  resting.run_to(3);
  trembling.run_to(3);
  EXPECT_LT(largest_gap(resting.read(quantity::depth), trembling.read(quantity::depth)), 1e-3);
  EXPECT_GT(verify::largest(resting.read(quantity::max_speed)), 1);
}

TEST(StillWater, ASlopeOfAFewRoundingErrorsMovesIt) {
  Model model = verify::flat_model({0, 0}, 64, 4, 1);
  model.level = sampled_field(model.grid, [](Point at) { return 10 + 5e-6 * at.x; });
  Trial trial(model, cpu_backend());
  trial.run_to(1);
  EXPECT_NEAR(trial.read(quantity::discharge_x)[32], -9.81 * 10 * 5e-6, 1e-4);
}

TEST(Structures, KeepVolumeAndSoluteAndGoOnFromASavedStateToTheBit) {
  for (const Model& model : structure_models()) {
    Trial unbroken(model, cpu_backend());
    unbroken.run_steps(6);
    const std::unique_ptr<Solver> resumed = make_solver(model, cpu_backend(), state_of(unbroken.solver(), model));
    for (Solver* solver : {&unbroken.solver(), resumed.get()}) run_to(*solver, 60);
    EXPECT_EQ(figures_of(resumed->sample()), figures_of(unbroken.solver().sample()));
    for (const StructureSample& each : resumed->sample().structures) EXPECT_NE(each.flow.volume, 0);
    for (const verify::Check& check : {unbroken.volume_check(), unbroken.solute_check(), unbroken.debt_check()})
      EXPECT_TRUE(check.passes()) << check.name << ": " << check.value;
  }
}

TEST(StillWater, AResumedRunWakesItAtTheSameStep) {
  const Model model = resting_lakes_model(5);
  const std::unique_ptr<Solver> unbroken = make_solver(model, cpu_backend());
  run_to(*unbroken, 100, 12);
  const std::unique_ptr<Solver> resumed = make_solver(model, cpu_backend(), state_of(*unbroken, model));
  EXPECT_EQ(run_to(*resumed, 100, 60).time, run_to(*unbroken, 100, 60).time);
  for (const Quantity quantity : {quantity::depth, quantity::max_speed})
    EXPECT_EQ(largest_gap(read_whole(*resumed, model.grid, quantity), read_whole(*unbroken, model.grid, quantity)), 0);
}

}  // namespace
}  // namespace spate::test
