#include <gtest/gtest.h>

#include <cmath>

#include "support/models.hpp"

namespace spate::test {
namespace {

TEST(Cpu, AnyNumberOfThreadsGivesTheSameBits) {
  const Model model = with_study_features(with_boundaries(rough_model({.columns = 290, .rows = 150, .solute = true})));
  const Fields one = run_and_read(model, cpu_backend(1), 150);
  for (const int threads : {2, 3, 7})
    EXPECT_EQ(largest_gap(run_and_read(model, cpu_backend(threads), 150), one), 0) << threads;
}

TEST(Cpu, EveryInstructionSetAgrees) {
  const std::vector<cpu::InstructionSet> sets = cpu::supported_instruction_sets();
  if (sets.size() == 1) GTEST_SKIP() << "this processor runs only the baseline";
  for (const Precision precision : {Precision::single, Precision::twice}) {
    const Model model =
        with_boundaries(rough_model({.columns = 70, .rows = 41, .precision = precision, .solute = true}));
    const Fields widest = run_and_read(model, cpu_backend(1, sets.front()), 20);
    for (const cpu::InstructionSet& set : sets) {
      const Fields fields = run_and_read(model, cpu_backend(1, set), 20);
      if (set.name != "baseline") {
        EXPECT_EQ(largest_gap(fields, widest), 0) << set.name;
      } else {  // it has no fused multiply-add, so it rounds otherwise
        EXPECT_LT(verify::l1_error(fields.at(Quantity::depth), widest.at(Quantity::depth)),
                  precision == Precision::single ? 1e-5 : 1e-12);
      }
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
