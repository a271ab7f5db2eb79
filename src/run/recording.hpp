// The time loop with the files that are written during it: snapshots, series and checkpoints.
#pragma once

#include "results/checkpoint.hpp"
#include "results/series_files.hpp"
#include "results/snapshots.hpp"
#include "run/deadline.hpp"
#include "spate/run.hpp"

namespace spate {

class Recording {
 public:
  struct Context {
    const RunOptions& options;
    const Scenario& scenario;
    const Model& model;
    Solver& solver;
    const Stopwatch& wall_clock;
    ResultFolder& folder;
    const Backend& backend;
  };

  /// A history that has no files starts them. Otherwise they have been rewound to it.
  Recording(const Context& context, RunHistory history, Warnings& warnings);

  /// To the end, a failure or an early stop.
  void run(Deadline& deadline);
  /// Neither stopped early nor failed.
  [[nodiscard]] bool has_ended() const;
  void write_checkpoint();
  void fill_in(RunSummary& summary) const;

 private:
  void append(const Sample& sample);
  bool is_over();
  bool goes_on(const SolverStatus& status, const Sample& latest, const Deadline& deadline);

  Context context_;
  RunHistory history_;
  MappedResults results_;
  SnapshotFile snapshots_;
  SeriesFiles series_;
  Sample latest_;
  std::int64_t first_step_;
  double earlier_wall_seconds_;
  Stopwatch since_checkpoint_, since_writing_;
  bool stopped_ = false, has_snapshot_ = false;
};

}  // namespace spate
