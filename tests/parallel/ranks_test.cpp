// Several ranks against one. Run under mpiexec, and built twice: for the machine's back ends, and for the emulator.
#include <gtest/gtest.h>

#include "cuda/gpu.hpp"
#include "solver/mapped_results.hpp"
#include "support/models.hpp"

#ifdef SPATE_EMULATED
#include "emulation/emulator.hpp"
#endif

namespace spate::test {
namespace {

Ranks& world() {
  static const std::unique_ptr<Ranks> ranks = join_ranks([](const std::string& text) { std::cerr << text << '\n'; });
  return *ranks;
}

class AcrossRanks : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    ASSERT_GT(world().size, 1) << "this test is for mpiexec";
    if (GetParam() == "cuda" && gpu::take_inventory().usable.empty()) GTEST_SKIP() << gpu::take_inventory().problem;
  }

  /// Returns the number of rebalances, on the root.
  static std::int64_t expect_same_bits(Model model, std::int64_t steps) {
    model.gauges = {{"corner", {0, model.grid.rows - 1}}};
    const Backend shared = choose_backend(GetParam(), 1, world());
    if (!world().is_root()) {
      assist(model, shared);
      return 1;
    }
    verify::Trial together(model, shared);
    together.run_steps(steps);
    verify::Trial alone(model, choose_backend(GetParam(), 1));
    alone.run_steps(steps);
    EXPECT_EQ(largest_gap(read_all(together, model), read_all(alone, model)), 0);
    EXPECT_EQ(figures_of(together.solver().sample()), figures_of(alone.solver().sample()));
    EXPECT_EQ(together.solver().records(), alone.solver().records());
    return together.solver().sharing().rebalances;
  }

  static Model moving_front(int columns, int rows) {
    Model model = rough_model({.columns = columns, .rows = rows, .seed = 5});
    model.level = sampled_field(model.grid, [](Point at) { return at.x < 60 ? 106 : 0; });
    return model;
  }
};

#ifdef SPATE_EMULATED
INSTANTIATE_TEST_SUITE_P(On, AcrossRanks, testing::Values("cuda"));
constexpr int scale = 1;  // the emulator is slow
#else
INSTANTIATE_TEST_SUITE_P(On, AcrossRanks, testing::Values("cpu", "cuda"));
constexpr int scale = 6;
#endif

TEST_P(AcrossRanks, SubgridTerrainGivesTheSameBits) { expect_same_bits(subgrid_study(), 20 * scale); }

TEST_P(AcrossRanks, ReservoirsAndTheirOutletsGiveTheSameBits) {
  for (const char* routing : {"dynamic", "level_pool"}) expect_same_bits(reservoir_study(routing), 10 * scale);
}

TEST_P(AcrossRanks, StillWaterWakesAtTheSameStep) { expect_same_bits(resting_lakes_model(), 25 * scale); }

TEST_P(AcrossRanks, EveryFeatureGivesTheSameBits) {
  expect_same_bits(with_study_features(with_boundaries(rough_model({.columns = 35, .rows = 35, .solute = true}))),
                   35 * scale);
}

TEST_P(AcrossRanks, DoublePrecisionGivesTheSameBits) {
  expect_same_bits(with_study_features(with_boundaries(
                       rough_model({.columns = 33 * scale, .rows = 18, .precision = Precision::float64}))),
                   12 * scale);
}

TEST_P(AcrossRanks, EveryMethodGivesTheSameBits) {
  for (const Model& model :
       with_each_method(with_study_features(with_boundaries(rough_model({.columns = 35, .rows = 19, .solute = true})))))
    expect_same_bits(model, 4 * scale * scale);
}

TEST_P(AcrossRanks, TilesFollowTheFlood) {
  Model model = with_study_features(moving_front(100 * scale, 47 * scale));
  model.rain = {};
  model.infiltration = {};
  EXPECT_GT(expect_same_bits(model, 40 * scale), 0);
}

TEST_P(AcrossRanks, AGpusSnapshotIsPackedBesideTheSteps) {
  const Model model = moving_front(520, 3);
  const Backend shared = choose_backend(GetParam(), 1, world());
  if (!world().is_root()) return assist(model, shared);
  const std::unique_ptr<Solver> solver = make_solver(model, shared);
  const Packing packing{Packing::hdf5_single, NAN, model.grid.block_at({0, 0})};
  const PackedField depths = [results = std::make_shared<MappedResults>(model, *solver)](auto... arguments) {
    return results->packed(quantity::depth)(arguments...);
  };
  run_to(*solver, 1e4, 2);
  const std::vector<Bytes> before = depths(model.grid.blocks(), packing);
  std::vector<Bytes> held;
  solver->read_beside_steps(
      StatePart::water, [&] { held = depths(model.grid.blocks(), packing); }, packing);
  EXPECT_EQ(held.empty(), GetParam() == "cuda");
  run_to(*solver, 1e4, 3);
  EXPECT_EQ(held, before);
  EXPECT_NE(depths(model.grid.blocks(), packing), before);
}

TEST_P(AcrossRanks, CulvertsWeirsAndBridgesGiveTheSameBits) {
  for (const Model& model : structure_models()) expect_same_bits(model, scale > 1 ? 150 : 8);
}

TEST_P(AcrossRanks, AShowerOnSoilGivesTheSameBits) {
  std::int64_t rebalances = 0;
  for (const Model& model : shower_models(scale > 1 ? 200 : 66, scale > 1 ? 70 : 20))
    rebalances += expect_same_bits(model, scale > 1 ? 100 : 14);
  EXPECT_TRUE(scale == 1 || rebalances > 0);
}

TEST_P(AcrossRanks, ARankMayHaveNoTiles) {
  expect_same_bits(with_boundaries(rough_model({.columns = 9, .rows = 7})), 10);
}

TEST_P(AcrossRanks, ABreakdownIsFoundOnAnyRank) {
  Model model = verify::flat_model({0, 0}, 64, 20, 1);
  model.depth = uniform_field(1);
  model.discharge_x = sampled_field(model.grid, [](Point at) { return at == Point{60.5, 3.5} ? 1e7 : 0; });
  const Backend shared = choose_backend(GetParam(), 1, world());
  if (!world().is_root()) return assist(model, shared);
  const std::unique_ptr<Solver> solver = make_solver(model, shared);
  EXPECT_TRUE(run_to(*solver, 1).failed);
  EXPECT_EQ(solver->breakdown().cell, (Cell{60, 16}));
}

#ifdef SPATE_EMULATED
TEST_P(AcrossRanks, DeviceBuffersMayGoStraightToMpi) {
  world().reads_gpu_memory = emulator::controls().mpi_reads_device = true;
  expect_same_bits(moving_front(50, 33), 12);
  world().reads_gpu_memory = emulator::controls().mpi_reads_device = false;
}

TEST_P(AcrossRanks, TheHostWaitsOnceAStep) {
  const Model model = with_study_features(with_boundaries(rough_model({.columns = 20, .rows = 18})));
  const Backend shared = choose_backend(GetParam(), 1, world());
  if (!world().is_root()) return assist(model, shared);
  const std::unique_ptr<Solver> solver = make_solver(model, shared);
  const double row_interval = run_to(*solver, 1e4, 1).time * 4;
  const long before = emulator::controls().host_waits;
  EXPECT_EQ(solver->advance(1e4, row_interval, 30, row_interval).steps, 31);
  EXPECT_GE(solver->take_samples().size(), 4);
  EXPECT_LE(emulator::controls().host_waits - before, 30 + 1) << "one more ends the batch";
}

TEST_P(AcrossRanks, EachRankTouchesOnlyItsOwnGpu) {
  emulator::controls().gpus = 3;
  emulator::controls().gpus_touched.clear();
  choose_backend("auto", 0, world()).make_single();
  EXPECT_EQ(emulator::controls().gpus_touched, std::set{world().rank % 3});
  emulator::controls().gpus = 1;
}
#endif

}  // namespace
}  // namespace spate::test
