#include "cli/bench_command.hpp"

#include <nlohmann/json.hpp>

#include "bench/adaptive_bench.hpp"
#include "bench/bench.hpp"
#include "bench/wet_case.hpp"
#include "core/messages.hpp"
#include "solver/solver.hpp"

namespace spate::cli {
namespace {

void print_adaptive_bench(const AdaptiveBenchResult& result, bool as_json) {
  const nlohmann::ordered_json json{
      {"all_cells_seconds", result.all_cells ? nlohmann::ordered_json(result.all_cells->seconds) : nullptr},
      {"uniform_seconds", result.uniform.seconds},
      {"adaptive_seconds", result.adaptive.seconds},
      {"uniform_computed_share", result.uniform.computed_share},
      {"computed_share", result.adaptive.computed_share},
      {"difference", result.difference}};
  if (as_json) return fmt::print("{}\n", json.dump(2));
  fmt::print("{:<32}{:>10}{:>16}{:>24}\n", "Grid", "Time, s", "Cells computed", "Time over adaptive's");
  const auto print_row = [&](std::string_view name, const AdaptiveBenchResult::Run& run) {
    fmt::print("{:<32}{:>10.1f}{:>14.1f} %{:>24.2f}\n", name, run.seconds, 100 * run.computed_share,
               run.seconds / result.adaptive.seconds);
  };
  if (result.all_cells) print_row("Uniform, every cell", *result.all_cells);
  print_row("Uniform, skipping still water", result.uniform);
  print_row("Adaptive", result.adaptive);
  fmt::print("The depths differ by {:.2f} % of the change that the wave made.\n", 100 * result.difference);
}

Model chosen_case(const BenchOptions& options, std::int64_t size) {
  Model model = wet_case(size);
  model.numerics.still_water_rests = options.skip_still_water;
  model.numerics.precision = options.in_double ? Precision::float64 : Precision::float32;
  model.solute = options.solute;
  if (options.solute) model.concentration = model.level;
  return model;
}

}  // namespace

void bench_command(const BenchOptions& options, Ranks& ranks) {
  const Backend backend = choose_backend(options.backend, options.threads, ranks, options.device);
  if (!backend.warning.empty() && ranks.is_root()) fmt::print(stderr, "Warning: {}\n", backend.warning);
  const std::int64_t size = options.size > 0         ? options.size
                            : options.adaptive       ? 2048
                            : backend.name == "cuda" ? 8192
                                                     : 1024;
  if (options.adaptive && ranks.size > 1)
    refuse("--adaptive", "an adaptive grid cannot be shared among ranks. Start one process.");
  if (options.adaptive)
    return print_adaptive_bench(run_adaptive_bench(backend, size, options.threshold, !options.skip_still_water),
                                options.json);
  const Model model = chosen_case(options, size);
  if (!ranks.is_root()) return assist(model, backend);
  const BenchResult result = run_bench(backend, model);
  const int units = (backend.name == "cpu" ? backend.threads : 1) * ranks.size;
  const std::optional<double> bandwidth_share = result.bandwidth_share(model.numerics.precision, ranks.size);
  const double computed_share = result.mean_rate * result.seconds / static_cast<double>(result.cells * result.steps);
  const std::optional<double> best_slots = result.fma_slots(result.best_rate, units);
  const std::optional<double> mean_slots = result.fma_slots(result.mean_rate, units);
  if (options.json) {
    const auto or_null = [](std::optional<double> value) { return value ? nlohmann::ordered_json(*value) : nullptr; };
    const nlohmann::ordered_json json{{"backend", result.backend},
                                      {"device", result.device},
                                      {"threads", backend.threads},
                                      {"ranks", ranks.size},
                                      {"peak_memory_bytes", result.sharing.peak_memory_bytes},
                                      {"halo_bytes", result.sharing.halo_bytes},
                                      {"cells", result.cells},
                                      {"steps", result.steps},
                                      {"seconds", result.seconds},
                                      {"cell_steps_per_second", result.best_rate},
                                      {"mean_cell_steps_per_second", result.mean_rate},
                                      {"peak_fma_lanes_per_second", or_null(result.peak_fma_rate)},
                                      {"fma_slots_per_cell_step", or_null(best_slots)},
                                      {"mean_fma_slots_per_cell_step", or_null(mean_slots)},
                                      {"copy_bytes_per_second", or_null(result.copy_bandwidth)},
                                      {"bandwidth_share", or_null(bandwidth_share)},
                                      {"computed_share", computed_share},
                                      {"level_at_220_m", result.level_at_220_m}};
    fmt::print("{}\n", json.dump(2));
    return;
  }
  fmt::print("Wet case: {0} x {0} cells, {1} steps in {2:.2f} s on {3}\n", size, result.steps, result.seconds,
             result.device);
  fmt::print("Level at radius 220 m: {:.3f} m (reference 3.115 m)\n", result.level_at_220_m);
  fmt::print("Solver: {:.1f} million cell-steps a second at best, {:.1f} over the whole run\n", result.best_rate / 1e6,
             result.mean_rate / 1e6);
  if (options.skip_still_water)
    fmt::print("Those are the cell-steps that were computed: {:.0f} % of all\n", 100 * computed_share);
  if (result.copy_bandwidth)
    fmt::print("Copy bandwidth: {:.0f} GB/s, of which the solver uses at least {:.0f} %\n",
               *result.copy_bandwidth / 1e9, 100 * bandwidth_share.value_or(0));
  if (!result.peak_fma_rate) return;
  fmt::print("Peak of one {}: {:.1f} billion single-precision FMA lanes a second\n",
             result.copy_bandwidth ? "GPU" : "core", *result.peak_fma_rate / 1e9);
  fmt::print("Cost: {:.0f} FMA slots a cell-step at best, {:.0f} over the whole run\n", best_slots.value_or(0),
             mean_slots.value_or(0));
}

}  // namespace spate::cli
