// The CUDA back end against the CPU's. Built twice: for a real GPU, and for the emulator.
#include <gtest/gtest.h>

#include <cmath>

#include "cuda/gpu.hpp"

#include "support/models.hpp"
#include "verify/cases.hpp"

namespace spate::test {
namespace {

class Cuda : public testing::Test {
 protected:
  void SetUp() override {
    if (gpu::take_inventory().usable.empty()) GTEST_SKIP() << gpu::take_inventory().problem;
    if (cpu::chosen_instruction_set().name == "baseline") GTEST_SKIP() << "this CPU does not round as a GPU does";
  }

  /// The two do the same operations in the same order, but for the sums that share out an inflow, or an outlet's water.
  static void expect_agreement(Model model, std::int64_t steps) {
    const bool single = model.numerics.precision == Precision::float32;
    const double tolerance = model.boundaries.empty() ? 0 : single ? 1e-4 : 1e-10;
    model.gauges = {{"corner", {0, model.grid.rows - 1}}};
    verify::Trial on_cpu(model, cpu_backend());
    verify::Trial on_gpu(model, cuda_backend());
    on_cpu.run_steps(steps);
    on_gpu.run_steps(steps);
    EXPECT_LE(largest_gap(read_all(on_gpu, model), read_all(on_cpu, model)), tolerance);
    EXPECT_EQ(on_gpu.solver().status().cell_updates, on_cpu.solver().status().cell_updates);

    // A tile's water is summed in another order, which may change the last bits of the total.
    const double rounding =
        (model.outlets.empty() ? 4 : 400) * std::numeric_limits<double>::epsilon() * model.initial_volume;
    EXPECT_LE(largest_gap(figures_of(on_gpu.solver().sample()), figures_of(on_cpu.solver().sample())),
              std::max({tolerance, 1e-9, rounding}));
  }
};

TEST_F(Cuda, AgreesOnAwkwardSizes) {
  for (const auto& [columns, rows] : {std::pair{1, 1}, {1, 37}, {35, 1}, {15, 17}, {16, 16}, {33, 31}}) {
    SCOPED_TRACE(testing::Message() << columns << " x " << rows);
    expect_agreement(rough_model({.columns = columns, .rows = rows}), 40);
    expect_agreement(with_boundaries(rough_model({.columns = columns, .rows = rows})), 15);
  }
}

TEST_F(Cuda, AgreesAsAFrontWakesDryTiles) {
  Model model = rough_model({.columns = 83, .rows = 21, .seed = 5});
  model.level = sampled_field(model.grid, [](Point at) { return at.x < 25 ? 104 : 0; });
  expect_agreement(model, 200);
}

TEST_F(Cuda, AgreesAsWavesAndDamsWakeStillWater) { expect_agreement(resting_lakes_model(), 50); }

TEST_F(Cuda, AgreesOnSubgridTerrain) {
  expect_agreement(on_subgrid(rough_model({.columns = 101, .rows = 70, .solute = true}), 3), 40);
  expect_agreement(subgrid_study(Precision::float64), 25);
}

TEST_F(Cuda, AgreesOnReservoirsAndTheirOutlets) {
  for (const char* routing : {"dynamic", "level_pool"}) expect_agreement(reservoir_study(routing), 15);
}

TEST_F(Cuda, AgreesWithSolute) {
  expect_agreement(rough_model({.columns = 37, .rows = 29, .solute = true, .limiter = Limiter::van_albada}), 50);
  expect_agreement(with_boundaries(rough_model({.columns = 34, .rows = 18, .solute = true})), 50);
}

TEST_F(Cuda, AgreesInDoublePrecision) {
  expect_agreement(
      rough_model({.columns = 37, .rows = 25, .precision = Precision::float64, .limiter = Limiter::minmod}), 40);
  expect_agreement(with_boundaries(rough_model({.columns = 19, .rows = 34, .precision = Precision::float64})), 40);
  expect_agreement(
      with_boundaries(rough_model({.columns = 33, .rows = 17, .precision = Precision::float64, .solute = true})), 40);
}

TEST_F(Cuda, AgreesWithEveryStudyFeature) {
  expect_agreement(with_study_features(rough_model({.columns = 35, .rows = 19})), 50);
  expect_agreement(with_study_features(with_boundaries(
                       rough_model({.columns = 35, .rows = 19, .precision = Precision::float64, .solute = true}))),
                   50);
}

TEST_F(Cuda, AgreesOnCulvertsWeirsAndBridges) {
  for (const Model& model : structure_models()) expect_agreement(model, 20);
}

TEST_F(Cuda, AgreesUnderAShowerOnSoil) {
  for (const Model& model : shower_models(66, 20)) expect_agreement(model, 25);
  Model lake = adaptive_lake_model(256, 32, 8, Precision::float32);
  lake.boundaries.clear();
  lake.end_time = 1e7;
  lake.set_storm(passing_shower(lake.grid, 30, 0.9, 4000), lake);
  expect_agreement(lake, 10);
}

TEST_F(Cuda, MeetsRittersSolution) {
  for (const verify::Check& check : verify::ritter(cuda_backend()))
    EXPECT_TRUE(check.passes()) << check.name << ": " << check.value;
}

TEST_F(Cuda, PausesAndStopsWhereTheCpuDoes) {
  const Model model = rough_model({.columns = 20, .rows = 10});
  const std::unique_ptr<Solver> on_cpu = make_solver(model, cpu_backend());
  const std::unique_ptr<Solver> on_gpu = make_solver(model, cuda_backend());
  EXPECT_EQ(on_gpu->advance(2, 1, 1000).time, on_cpu->advance(2, 1, 1000).time);
  EXPECT_LT(on_gpu->status().time, 1);
  EXPECT_EQ(run_to(*on_gpu, 2).steps, run_to(*on_cpu, 2).steps);
  EXPECT_EQ(on_gpu->status().time, 2);
}

TEST_F(Cuda, FindsTheCellThatBrokeDown) {
  Model model = verify::flat_model({0, 0}, 40, 20, 1);
  model.depth = uniform_field(1);
  model.discharge_x = sampled_field(model.grid, [](Point at) { return at == Point{21.5, 3.5} ? 1e7 : 0; });
  const std::unique_ptr<Solver> solver = make_solver(model, cuda_backend());
  ASSERT_TRUE(run_to(*solver, 1).failed);
  EXPECT_EQ(solver->breakdown().cell, (Cell{21, 16}));
}

TEST_F(Cuda, GoesOnFromTheCpusStateAndBack) {
  const Model model = with_study_features(rough_model({.columns = 35, .rows = 19, .solute = true}));
  const std::unique_ptr<Solver> unbroken = make_solver(model, cpu_backend());
  run_to(*unbroken, 100, 20);
  const std::unique_ptr<Solver> on_gpu = make_solver(model, cuda_backend(), state_of(*unbroken, model));
  run_to(*on_gpu, 100, 10);
  const std::unique_ptr<Solver> back = make_solver(model, cpu_backend(), state_of(*on_gpu, model));
  run_to(*back, 100, 10);
  run_to(*unbroken, 100, 20);
  for (const Quantity quantity : {quantity::depth, quantity::concentration, quantity::max_level, quantity::duration})
    EXPECT_EQ(largest_gap(read_whole(*back, model.grid, quantity), read_whole(*unbroken, model.grid, quantity)), 0);
}

TEST_F(Cuda, AgreesWithEveryMethod) {
  for (const Model& model :
       with_each_method(with_study_features(rough_model({.columns = 35, .rows = 19, .solute = true}))))
    expect_agreement(model, 12);
  for (const Model& model :
       with_each_method(with_boundaries(rough_model({.columns = 18, .rows = 11, .precision = Precision::float64}))))
    expect_agreement(model, 6);
}

TEST_F(Cuda, AgreesOnAnAdaptiveGrid) {
  for (const int block : {1, 8}) {
    Model model = adaptive_lake_model(256, 32, block, Precision::float32);
    model.boundaries.clear();
    expect_agreement(model, block > 1 ? 18 : 6);
    verify::Trial trial(model, cuda_backend());
    EXPECT_LT(trial.leaf_count(), 0.9 * 256 * 32);
  }
}

}  // namespace
}  // namespace spate::test
