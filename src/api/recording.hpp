// The time loop with the files that are written during it: snapshots, series and checkpoints.
#pragma once

#include "api/deadline.hpp"
#include "output/checkpoint.hpp"
#include "output/series_files.hpp"
#include "output/snapshots.hpp"
#include "spate/run.hpp"

namespace spate {

class Recording {
 public:
  struct Setup {
    const RunOptions& options;
    const Scenario& scenario;
    const Model& model;
    Solver& solver;
    const Stopwatch& wall_clock;
    ResultFolder& folder;
    int threads;
    std::int64_t least_batch;
  };

  /// A history that has no files starts them. Otherwise they have been rewound to it.
  Recording(const Setup& setup, RunHistory history, Warnings& warnings);

  /// To the end, a failure or an early stop.
  void run(Deadline& deadline);
  void write_checkpoint();
  void fill_in(RunSummary& summary) const;

 private:
  bool goes_on(const SolverStatus& status, const Sample& latest, const Deadline& deadline);

  Setup setup_;
  RunHistory history_;
  SnapshotFile snapshots_;
  SeriesFiles series_;
  Sample latest_;
  std::int64_t first_step_;
  double earlier_wall_seconds_;
  Stopwatch since_checkpoint_, since_writing_;
  bool stopped_ = false;
};

}  // namespace spate
