// What a step asks of a GPU, by the emulator's counters.
#include <gtest/gtest.h>

#include "bench/wet_case.hpp"
#include "cuda/gpu.hpp"
#include "emulator.hpp"
#include "solver/stepper.hpp"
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

TEST(Costs, AStepIsThreeLaunchesAndABatchOneWait) {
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
    EXPECT_EQ(after.kernels_run - before.kernels_run, 3 * steps + 2) << "two more start a batch";
    EXPECT_GE(after.graphs_launched - before.graphs_launched, steps / 8 - 1);
  }
}

TEST(Costs, ARowOfTheSeriesMakesTheHostWait) {
  const Backend backend = cuda_backend();
  Model model = wet_strip(496);
  model.gauges = {{"gauge", {3, 3}}};
  const std::unique_ptr<Solver> solver = make_solver(model, backend);
  const long before = emulator::controls().host_waits;
  int rows = 0;
  const SolverStatus status =
      run_stepper(*solver, {10, never, 1, backend.least_batch()}, {[&](const Sample&) { ++rows; }});
  const double waits = static_cast<double>(emulator::controls().host_waits - before) / rows;
  std::cout << waits << " waits for a row, which comes every " << status.steps / (rows - 1) << " steps\n";
  EXPECT_EQ(rows, 11);
  EXPECT_LE(waits, 6) << "a regression guard: the steps before and after the row's time are each run and sampled";
}

TEST(Costs, ThePeaksCanBeMeasured) {
  const gpu::Peaks peaks = gpu::measure_peaks(*cuda_backend().make_single(), 8192);
  EXPECT_GT(peaks.copy_bytes_per_second, 0);
  EXPECT_GT(peaks.fma_lanes_per_second, 0);
}

}  // namespace
}  // namespace spate::test
