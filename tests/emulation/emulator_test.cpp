// That the emulator catches what it is there to catch.
#include "emulator.hpp"

#include <cuda_runtime.h>
#include <gmock/gmock.h>

#include "spate/error.hpp"
#include "support/models.hpp"

namespace spate::test {
namespace {

class Emulator : public testing::Test {
 protected:
  void TearDown() override { emulator::controls() = {}; }
};

TEST_F(Emulator, RemovingAnyBarrierOfTheStepChangesTheResult) {
  const Model model =
      with_boundaries(rough_model({.columns = 21, .rows = 18, .precision = Precision::float64, .solute = true}));
  const auto run = [&] { return run_and_read(model, cuda_backend(), 4); };
  const Fields right = run();
  int tried = 0;
  for (const emulator::Barrier& barrier : std::set(emulator::controls().barriers_met)) {
    if (!barrier.file.ends_with("step_kernel.cuh")) continue;
    emulator::controls().removed_barrier = barrier;
    ++tried;
    try {
      EXPECT_GT(largest_gap(run(), right), 1e-6) << "without the barrier in line " << barrier.line;
    } catch (const NumericalError&) {
      SUCCEED() << "it read NaN from shared memory";
    }
  }
  EXPECT_GE(tried, 5);
}

TEST_F(Emulator, TheOrderOfThreadsDoesNotMatter) {
  const Model model = with_boundaries(rough_model({.columns = 35, .rows = 19, .solute = true}));
  const Fields first = run_and_read(model, cuda_backend(), 10);
  emulator::controls().seed = 987'654;
  EXPECT_EQ(largest_gap(run_and_read(model, cuda_backend(), 10), first), 0);
}

TEST_F(Emulator, ABarrierThatOnlySomeThreadsReachIsAFailure) {
  EXPECT_TRUE(emulator::run_grid(2, 64, 0, [] { __syncthreads(); }));
  EXPECT_FALSE(emulator::run_grid(2, 64, 0, [] {
    if (threadIdx.x < 40) __syncthreads();
  }));
}

TEST_F(Emulator, TooLittleDeviceMemoryIsRefusedBeforeTheRun) {
  emulator::controls().memory_bytes = 1'000'000;
  EXPECT_THAT([] { make_solver(rough_model({.columns = 300, .rows = 200}), cuda_backend()); },
              testing::ThrowsMessage<InputError>(
                  testing::AllOf(testing::HasSubstr("1.0 MB available"), testing::HasSubstr("terrain.cell_size"))));
}

}  // namespace
}  // namespace spate::test
