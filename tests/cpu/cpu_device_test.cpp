#include <gtest/gtest.h>

#include <cmath>

#include "cpu/patch_queues.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

TEST(Cpu, AnyNumberOfThreadsGivesTheSameBits) {
  const Model model = with_study_features(with_boundaries(rough_model({.columns = 290, .rows = 150, .solute = true})));
  const Fields one = run_and_read(model, cpu_backend(1), 150);
  for (const int threads : {2, 3, 7})
    EXPECT_EQ(largest_gap(run_and_read(model, cpu_backend(threads), 150), one), 0) << threads;
}

// OpenMP may start fewer threads than it is asked for.
TEST(Cpu, AThreadTakesItsOwnRegionFirstAndThenWhatIsLeft) {
  std::vector<cpu::Patch> patches;
  for (const int tiles : {4, 6, 9, 1, 3, 7})
    patches.push_back({.origin = {0, static_cast<int>(patches.size())}, .tile_count = tiles});
  const auto rows_visited = [&](int threads, int thread) {
    std::vector<cpu::Patch> dealt = patches;
    cpu::PatchQueues queues(threads);
    queues.deal(dealt);
    std::vector<int> rows;
    for (const int caller : {thread, 0})
      queues.work(caller, [&](const cpu::Patch& patch) { rows.push_back(patch.origin.row); });
    return rows;
  };
  EXPECT_EQ(rows_visited(3, 1), (std::vector{2, 3, 5, 4, 1, 0}));
  EXPECT_EQ(rows_visited(64, 0), (std::vector{0, 1, 2, 3, 4, 5}));
}

TEST(Cpu, EveryInstructionSetAgrees) {
  const std::vector<cpu::InstructionSet> sets = cpu::supported_instruction_sets();
  if (sets.size() == 1) GTEST_SKIP() << "this processor runs only the baseline";
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    const Model model =
        with_boundaries(rough_model({.columns = 70, .rows = 41, .precision = precision, .solute = true}));
    const Fields widest = run_and_read(model, cpu_backend(1, sets.front()), 20);
    for (const cpu::InstructionSet& set : sets) {
      const Fields fields = run_and_read(model, cpu_backend(1, set), 20);
      if (set.name != "baseline") {
        EXPECT_EQ(largest_gap(fields, widest), 0) << set.name;
      } else {  // it has no fused multiply-add, so it rounds otherwise
        EXPECT_LT(verify::l1_error(fields.at(quantity::depth), widest.at(quantity::depth)),
                  precision == Precision::float32 ? 1e-5 : 1e-12);
      }
    }
  }
}

TEST(Cpu, Avx512GivesTheBitsOfAvx2WithEveryMethodAndProcess) {
  const std::vector<cpu::InstructionSet> sets = cpu::supported_instruction_sets();
  if (sets.front().name != "avx512") GTEST_SKIP() << "this processor has no AVX-512";
  ASSERT_EQ(sets[1].name, "avx2");
  for (const Precision precision : {Precision::float32, Precision::float64}) {
    const auto study = [&](bool solute) {
      return with_study_features(
          with_boundaries(rough_model({.columns = 290, .rows = 41, .precision = precision, .solute = solute})));
    };
    std::vector<Model> models = with_each_method(study(true));
    models.insert(models.end(), {study(true), study(false), adaptive_lake_model(96, 64, 8, precision)});
    for (const Model& model : models) {
      EXPECT_EQ(largest_gap(run_and_read(model, cpu_backend(1, sets[0]), 60),
                            run_and_read(model, cpu_backend(1, sets[1]), 60)),
                0)
          << &model - models.data();
    }
  }
}

TEST(Cpu, DryTilesAreSkipped) {
  Model model = verify::flat_model({0, 0}, 512, 512, 1);
  model.depth = sampled_field(model.grid, [](Point at) { return std::hypot(at.x - 100, at.y - 100) < 5 ? 1 : 0; });
  verify::Trial trial(model, cpu_backend());
  trial.run_steps(10);
  EXPECT_LE(trial.solver().status().cell_updates, 10 * 9 * tile_cells);
  EXPECT_GE(trial.solver().status().cell_updates, 10 * tile_cells);
}

}  // namespace
}  // namespace spate::test
