#include "bench/adaptive_bench.hpp"

#include <cmath>

#include "core/stopwatch.hpp"
#include "solver/stepper.hpp"
#include "spate/error.hpp"

namespace spate {
namespace {

/// On cells of 1 m. Lengths and times scale with the grid.
Model island_case(std::int64_t cells) {
  const auto width = static_cast<double>(cells);
  const Point centre{width / 2, width / 2};
  Model model;
  model.grid = {cells, cells, 0, width, 1, ""};
  model.bed = sampled_field(model.grid, [=](Point at) {
    return 8 * positive_part(1 - length(at - centre - Point{width / 5, 0}) / (width / 50));
  });
  model.level = sampled_field(model.grid, [=](Point at) { return length(at - centre) < width / 10 ? 5 : 2; });
  model.roughness = 0.03;
  model.end_time = width / 20;
  return model;
}

}  // namespace

AdaptiveBenchResult run_adaptive_bench(const Backend& backend, std::int64_t size, double threshold,
                                       bool with_all_cells) {
  const Model model = island_case(size);
  const std::unique_ptr<Solver> uniform = make_solver(model, backend);
  Model restless = model;
  restless.numerics.still_water_rests = false;
  const std::unique_ptr<Solver> all_cells = with_all_cells ? make_solver(restless, backend) : nullptr;
  Model with_levels = model;
  with_levels.adaptivity.levels = 4;
  with_levels.adaptivity.threshold = threshold;
  const std::unique_ptr<Solver> adaptive = make_solver(with_levels, backend);
  const auto advance = [&](Solver& solver, double time, AdaptiveBenchResult::Run& run) {
    const Stopwatch stopwatch;
    const SolverStatus status = run_to(solver, time);
    if (status.failed) throw NumericalError("The benchmark's simulation broke down.");
    run.seconds += stopwatch.seconds();
    run.computed_share = static_cast<double>(status.cell_updates) / static_cast<double>(status.steps * size * size);
  };
  AdaptiveBenchResult result{};
  if (with_all_cells) result.all_cells = AdaptiveBenchResult::Run{};
  // In turn, so that all see the same disturbances.
  constexpr int slices = 20;
  for (int slice = 1; slice <= slices; ++slice) {
    const double time = model.end_time * slice / slices;
    if (result.all_cells) advance(*all_cells, time, *result.all_cells);
    advance(*uniform, time, result.uniform);
    advance(*adaptive, time, result.adaptive);
  }
  double change = 0;
  for (const Window& block : model.grid.blocks()) {
    const std::vector<double> start = initial_depths(model, block, model.bed(block));
    const std::vector<double> reference = uniform->read(quantity::depth, block);
    const std::vector<double> depths = adaptive->read(quantity::depth, block);
    for (std::size_t index = 0; index < start.size(); ++index) {
      change += std::abs(reference[index] - start[index]);
      result.difference += std::abs(depths[index] - reference[index]);
    }
  }
  result.difference /= change;
  return result;
}

}  // namespace spate
