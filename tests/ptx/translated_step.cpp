// nvcc's own code for the default step, against the CPU.
#include <gtest/gtest.h>

#include "../emulation/emulator.hpp"
#include "machine.hpp"
#include "processes/views.hpp"
#include "support/models.hpp"

namespace spate::gpu {
extern thread_local double shared_workspace[];
}

namespace ptx {
extern const Kernel step_with_items, step_without_items;
std::uint64_t dynamic_shared_start() { return reinterpret_cast<std::uint64_t>(spate::gpu::shared_workspace); }
}  // namespace ptx

namespace spate::test {
namespace {

const ptx::Kernel* translated = nullptr;
long threads_run = 0;

void run_translated(ModelView<float> data, const int* active_slots, const int* active_count, Role role) {
  const void* const parameters[] = {&data, &active_slots, &active_count, &role};
  translated->run(parameters);
  ++threads_run;
}

class Ptx : public testing::Test {
 protected:
  void SetUp() override {
    if (cpu::chosen_instruction_set().name == "baseline") GTEST_SKIP() << "this CPU does not round as a GPU does";
    for (const ptx::Kernel& kernel : {ptx::step_with_items, ptx::step_without_items})
      ASSERT_EQ(kernel.first_parameter_bytes, sizeof(ModelView<float>));
  }

  void TearDown() override {
    emulator::stand_in<decltype(run_translated)> = nullptr;
    ptx::unfused = false;
  }

  static double gap_to_cpu(const ptx::Kernel& kernel, const Model& model, std::int64_t steps) {
    translated = &kernel;
    threads_run = 0;
    emulator::stand_in<decltype(run_translated)> = run_translated;
    verify::Trial on_cpu(model, cpu_backend());
    verify::Trial on_gpu(model, cuda_backend());
    on_cpu.run_steps(steps);
    on_gpu.run_steps(steps);
    EXPECT_GE(threads_run, 256 * steps);
    if (on_gpu.solver().status().cell_updates != on_cpu.solver().status().cell_updates) return INFINITY;
    return largest_gap(read_all(on_gpu, model), read_all(on_cpu, model));
  }
};

TEST_F(Ptx, GivesTheCpusBitsOnRoughGround) {
  for (const Limiter limiter : {Limiter::van_leer, Limiter::van_albada, Limiter::minmod}) {
    const Model model = rough_model({.columns = 33, .rows = 19, .limiter = limiter});
    EXPECT_EQ(gap_to_cpu(ptx::step_without_items, model, 20), 0);
  }
}

TEST_F(Ptx, GivesTheCpusBitsAsWavesWakeStillWater) {
  EXPECT_EQ(gap_to_cpu(ptx::step_without_items, resting_lakes_model(), 25), 0);
}

TEST_F(Ptx, GivesTheCpusBitsWithSectionsAndEveryMap) {
  EXPECT_EQ(gap_to_cpu(ptx::step_with_items, with_study_features(rough_model({.columns = 83, .rows = 19})), 20), 0);
}

TEST_F(Ptx, GivesTheCpusBitsWithWeirsAndBridges) {
  Model model = structure_models()[0];
  model.solute = false;
  EXPECT_EQ(gap_to_cpu(ptx::step_with_items, model, 12), 0);
}

/// The middle tile is near no boundary. Inflows are left out, since the back ends share them out by sums of their own.
TEST_F(Ptx, GivesTheCpusBitsWithOpenBoundaries) {
  Model model = with_boundaries(rough_model({.columns = 67, .rows = 66}));
  std::erase_if(model.boundaries, [](const OpenBoundary& each) { return each.type == BoundaryType::discharge; });
  EXPECT_EQ(gap_to_cpu(ptx::step_with_items, model, 10), 0);
}

TEST_F(Ptx, OneMoreRoundingIsSeen) {
  ptx::unfused = true;
  EXPECT_GT(gap_to_cpu(ptx::step_without_items, rough_model({.columns = 15, .rows = 14}), 5), 0);
}

TEST_F(Ptx, TheKernelWithoutItemsMissesABoundary) {
  EXPECT_GT(gap_to_cpu(ptx::step_without_items, with_boundaries(rough_model({.columns = 15, .rows = 14})), 5), 1e-3);
}

}  // namespace
}  // namespace spate::test
