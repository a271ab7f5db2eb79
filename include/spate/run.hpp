// Runs a scenario file and writes its results.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "spate/error.hpp"

namespace spate {

struct Progress {
  double time = 0, end_time = 0;  ///< simulated, s. The end is infinite in a run that ends by itself.
  std::int64_t steps = 0;
  double volume_error = 0;  ///< relative
};

struct RunOptions {
  std::filesystem::path scenario;
  std::vector<std::string> settings;  ///< "key=value", overriding the file
  std::filesystem::path out;          ///< by default <scenario name>-results, beside the scenario
  bool overwrite = false;
  std::string backend = "auto";  ///< or "cpu", "cuda"
  int threads = 0;               ///< by default, every core
  bool resume = false;           ///< from the folder's checkpoint; without one, from the beginning
  double max_wall_seconds = 0;   ///< stop with a checkpoint before this; 0 is no limit

  // Each may be left empty.
  std::function<void(const std::string&)> on_note;
  std::function<void(const std::string&)> on_warning;
  std::function<void(const Progress&)> on_progress;
  std::function<bool()> wants_stop;  ///< asked several times a second; true stops the run with a checkpoint

  int device = -1;  ///< the GPU, counted from 0; by default the first usable one, or a rank's own

  /// TOML, in place of the file. Relative paths start at the working folder, and `scenario` only names the results.
  std::optional<std::string> scenario_text;
  /// Called every few steps of a spin-up, which writes no checkpoint. It may throw to give the run up.
  std::function<void()> on_spin_up;
};

/// Of water in m3, or of solute in concentration times m3.
struct Budget {
  double initial = 0, final = 0, inflow = 0, outflow = 0;
  double relative_error = 0;
};

/// How the work was spread over the ranks.
struct SharingFigures {
  std::int64_t rebalances = 0;
  double imbalance = 1;                ///< the busiest rank's work over the mean
  std::int64_t halo_bytes = 0;         ///< the most that a rank sent in a step
  std::int64_t peak_memory_bytes = 0;  ///< of the rank that needed most, on the host
};

struct RunSummary {
  std::filesystem::path folder;
  std::string backend, device;
  int threads = 0;
  std::int64_t cells = 0, steps = 0, cell_updates = 0;
  double simulated_seconds = 0, loop_seconds = 0, wall_seconds = 0;
  double flooded_area = 0;  ///< m2
  Budget volume, solute;
  std::vector<std::string> warnings;
  bool stopped = false;  ///< early, with a checkpoint to resume from
  int ranks = 1;
  SharingFigures sharing;
  double newly_flooded_area = 0;  ///< m2 that were not flooded at t = 0
  bool complete = false;          ///< the flood had stopped spreading and rising
};

/// Throws InputError before anything is written, or NumericalError after writing the results so far.
RunSummary run(const RunOptions& options);

}  // namespace spate
