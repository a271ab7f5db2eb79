#include "bench/bench.hpp"

#include <cmath>
#include <numbers>

#include "core/stopwatch.hpp"

#include "core/block_cache.hpp"
#include "cuda/gpu.hpp"
#include "solver/stepper.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

double measure_fma_rate() {
  const cpu::VectorKernels* kernels = cpu::supported_instruction_sets().front().kernels;
  const Stopwatch stopwatch;
  const double lanes = kernels->run_multiply_adds(5'000'000);
  return lanes / stopwatch.seconds();
}

double mean_level_on_circle(Solver& solver, const Grid& grid, double radius) {
  BlockCache bed(grid, [&](const Window& block) { return solver.read(quantity::bed, block); });
  BlockCache depth(grid, [&](const Window& block) { return solver.read(quantity::depth, block); });
  constexpr int points = 720;
  double total = 0;
  for (int point = 0; point < points; ++point) {
    const double angle = 2 * std::numbers::pi * (point + 0.5) / points;
    const Point at = Point{grid.east() / 2, grid.north / 2} + radius * Point{std::cos(angle), std::sin(angle)};
    total += bed.at(at) + depth.at(at);
  }
  return total / points;
}

}  // namespace

BenchResult run_bench(const Backend& backend, const Model& model) {
  const bool on_cpu = backend.name == "cpu";
  constexpr std::size_t copied_bytes = std::size_t{512} << 20U;
  const gpu::Peaks peaks = on_cpu ? gpu::Peaks{} : gpu::measure_peaks(*backend.make_single(), copied_bytes);
  const std::unique_ptr<Solver> solver = make_solver(model, backend);
  BenchResult result{.backend = backend.name, .device = solver->device_description(), .cells = solver->domain_cells()};

  if (!on_cpu) {
    result.peak_fma_rate = peaks.fma_lanes_per_second;
    result.copy_bandwidth = peaks.copy_bytes_per_second;
  }

  // On a CPU the two are measured in turn, so that they see the same clock speed.
  Stopwatch slice;
  std::int64_t before = 0;
  const SolverStatus status = run_in_batches(*solver, model.end_time, on_cpu ? 2 : 32, [&](const SolverStatus& now) {
    if (now.steps > 0) {
      const double seconds = slice.seconds();
      result.seconds += seconds;
      result.best_rate = std::max(result.best_rate, static_cast<double>(now.cell_updates - before) / seconds);
    }
    if (on_cpu) result.peak_fma_rate = std::max(result.peak_fma_rate.value_or(0), measure_fma_rate());
    before = now.cell_updates;
    slice = Stopwatch();
    return true;
  });
  if (status.failed) throw NumericalError("The benchmark's simulation broke down.");
  result.steps = status.steps;
  result.mean_rate = static_cast<double>(status.cell_updates) / result.seconds;
  result.level_at_220_m = mean_level_on_circle(*solver, model.grid, 220);
  result.sharing = solver->sharing();
  return result;
}

}  // namespace spate
