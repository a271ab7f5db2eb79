// What a step asks of a GPU, by the emulator's counters.
#include <gmock/gmock.h>

#include "bench/wet_case.hpp"
#include "cuda/gpu.hpp"
#include "emulator.hpp"
#include "solver/stepper.hpp"
#include "support/models.hpp"
#include "traffic.hpp"

namespace spate::test {
namespace {

/// A strip of the benchmark's case, from its western edge to its centre. More of it is in the wave than of the whole.
Model wet_strip(int first_column) {
  Model model = wet_case(1024);
  const auto cut = [=](const Field& whole) {
    return [=](const Window& part) {
      return whole({part.column + first_column, part.row + 512, part.width, part.height});
    };
  };
  model.grid = {512 - first_column, tile_size, 0, tile_size, 1, ""};
  model.bed = cut(model.bed);
  model.level = cut(model.level);
  return model;
}

TEST(Costs, AWetCellStepTouchesEachFieldOnce) {
  const Model model = wet_strip(0);
  const std::int64_t cells = model.grid.columns * model.grid.rows;
  const std::unique_ptr<Solver> solver = make_solver(model, cuda_backend());
  emulator::start_counting(sizeof(float) * (cells + tile_cells));
  const SolverStatus status = run_to(*solver, model.end_time);
  const emulator::Traffic traffic = emulator::stop_counting();
  ASSERT_EQ(status.cell_updates, status.steps * cells);
  const double bytes = traffic.bytes / static_cast<double>(status.cell_updates);
  const double sectors = traffic.requested_sectors / traffic.requests;
  std::cout << bytes << " bytes a cell-step, " << sectors << " sectors a request\n";
  EXPECT_GE(bytes, 48) << "eight fields are read, and four written";
  EXPECT_LE(bytes, 60) << "and three maxima may rise";
  EXPECT_LE(sectors, 6) << "a regression guard: 4 would be perfect";
}

TEST(Costs, AStepIsFiveLaunchesAndABatchOneWait) {
  const Backend backend = cuda_backend();
  const std::unique_ptr<Solver> solver = make_solver(wet_strip(496), backend);
  const emulator::Controls& now = emulator::controls();
  std::vector<std::pair<std::int64_t, emulator::Controls>> reports;
  run_stepper(*solver, {1000, 1000, 1000, backend.least_batch()},
              {[](const Sample&) {}, [](double) {},
               [&](const SolverStatus& status, const Sample&) {
                 reports.emplace_back(status.steps, now);
                 return status.steps < 128;
               }});
  ASSERT_GE(reports.size(), 3);
  for (std::size_t index = 1; index < reports.size(); ++index) {
    const auto& [steps_before, before] = reports[index - 1];
    const auto& [steps_after, after] = reports[index];
    const std::int64_t steps = steps_after - steps_before;
    EXPECT_GE(steps, 32);
    EXPECT_EQ(after.host_waits - before.host_waits, 1);
    EXPECT_EQ(after.kernels_run - before.kernels_run, 5 * steps + 3)
        << "plan, sample, two to select, and the step; three start a batch";
    EXPECT_GE(after.graphs_launched - before.graphs_launched, steps / 8 - 1);
  }
}

/// With a row at every few steps, gauges, a section, open boundaries and snapshots.
TEST(Costs, ARunWaitsAtMostOnceIn32Steps) {
  const Model model = with_study_features(with_boundaries(rough_model({.columns = 16, .rows = 15})));
  const auto run = [&](const Backend& backend, std::vector<double>& seen) {
    const std::unique_ptr<Solver> solver = make_solver(model, backend);
    const double end = 1.05 * run_to(*make_solver(model, cpu_backend(1)), 1e4, 500).time;
    const long before = emulator::controls().host_waits;
    const auto read_depths = [&] {
      std::ranges::copy(solver->read(quantity::depth, model.grid.whole()), std::back_inserter(seen));
    };
    std::vector<double> rows;
    const SolverStatus status =
        run_stepper(*solver, {end, end / 2, end / 100, backend.least_batch(), backend.largest_batch()},
                    {[&](const Sample& sample) {
                       rows.insert(rows.end(), {sample.time, sample.water.stored, sample.water.inflow});
                     },
                     [&](double /*time*/) { solver->read_beside_steps(StatePart::water, read_depths); }});
    seen.insert(seen.end(), rows.begin(), rows.end());
    return static_cast<double>(status.steps) / static_cast<double>(emulator::controls().host_waits - before);
  };
  std::vector<double> on_gpu;
  std::vector<double> on_cpu;
  const double steps_a_wait = run(cuda_backend(), on_gpu);
  run(cpu_backend(1), on_cpu);
  std::cout << steps_a_wait << " steps for each wait\n";
  EXPECT_GE(steps_a_wait, 32);
  EXPECT_THAT(on_gpu, testing::Pointwise(testing::NanSensitiveDoubleNear(1e-2), on_cpu));
}

TEST(Costs, AStateIsReadWhileTheNextStepsAreUnderWay) {
  const Model model = wet_strip(496);
  const std::unique_ptr<Solver> solver = make_solver(model, cuda_backend());
  run_to(*solver, 1000, 3);
  const std::vector<double> before = solver->read(quantity::discharge_x, model.grid.whole());
  std::vector<double> held;
  const long graphs = emulator::controls().graphs_launched;
  solver->read_beside_steps(StatePart::water, [&] {
    EXPECT_GT(emulator::controls().graphs_launched, graphs);
    held = solver->read(quantity::discharge_x, model.grid.whole());
    EXPECT_THROW(solver->read(quantity::max_speed, model.grid.whole()), std::logic_error);
  });
  run_to(*solver, 1000, 8);
  EXPECT_EQ(held, before);
  EXPECT_NE(solver->read(quantity::discharge_x, model.grid.whole()), before);
}

TEST(Costs, OnlyTheGpuInUseGetsAContext) {
  emulator::Controls& machine = emulator::controls() = {.gpus = 4, .gpus_taken = {0}};
  EXPECT_EQ(gpu::take_inventory().usable.size(), 4);
  EXPECT_THAT(machine.gpus_touched, testing::IsEmpty());
  choose_backend("auto", 0).make_single();
  EXPECT_THAT(std::exchange(machine.gpus_touched, {}), testing::ElementsAre(1));
  choose_backend("auto", 0, alone(), 3).make_single();
  EXPECT_THAT(machine.gpus_touched, testing::ElementsAre(3));
  EXPECT_THROW(choose_backend("auto", 0, alone(), 0), InputError);
  EXPECT_THROW(choose_backend("auto", 0, alone(), 4), InputError);
  machine = {.gpus_taken = {0}};
  EXPECT_THAT(choose_backend("auto", 0).warning, testing::HasSubstr("THE GPU IS NOT USED"));
  machine = {};
}

TEST(Costs, ThePeaksCanBeMeasured) {
  const gpu::Peaks peaks = gpu::measure_peaks(*cuda_backend().make_single(), 8192);
  EXPECT_GT(peaks.copy_bytes_per_second, 0);
  EXPECT_GT(peaks.fma_lanes_per_second, 0);
}

}  // namespace
}  // namespace spate::test
