// The solver's throughput, beside the machine's own limit measured in the same run.
#pragma once

#include <optional>
#include <string>

#include "processes/model.hpp"
#include "solver/backend.hpp"
#include "spate/run.hpp"

namespace spate {

struct BenchResult {
  std::string backend, device;
  std::int64_t cells, steps;
  double seconds;
  double mean_rate;                      ///< cell-steps a second over the whole run
  double best_rate;                      ///< in its fastest slice, the one that other programs disturbed least
  std::optional<double> peak_fma_rate;   ///< single-precision lanes a second on one core or GPU, in the fastest slice
  std::optional<double> copy_bandwidth;  ///< of a GPU, in bytes read and written a second
  double level_at_220_m;                 ///< the mean on that circle at the end: the right answer is 3.115 m
  SharingFigures sharing;

  /// Of a GPU's bandwidth, for the twelve values that a cell-step must read or write. Maxima that rise add to them.
  [[nodiscard]] std::optional<double> bandwidth_share(Precision precision, int gpus) const {
    const double bytes = precision == Precision::float32 ? 48 : 96;
    return copy_bandwidth ? std::optional(bytes * best_rate / (*copy_bandwidth * gpus)) : std::nullopt;
  }

  /// The multiply-adds that the cores could have done in the time of one cell-step.
  [[nodiscard]] std::optional<double> fma_slots(double rate, int threads) const {
    return peak_fma_rate ? std::optional(*peak_fma_rate * threads / rate) : std::nullopt;
  }
};

BenchResult run_bench(const Backend& backend, const Model& model);

}  // namespace spate
