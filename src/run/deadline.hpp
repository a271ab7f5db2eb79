// When a run must stop so that its checkpoint is written in time.
#pragma once

#include <algorithm>

#include "core/series.hpp"
#include "core/stopwatch.hpp"
#include "parallel/launcher.hpp"

namespace spate {

class Deadline {
 public:
  /// The earlier of the limit, if it is above zero, and the end of a Slurm job.
  explicit Deadline(double max_wall_seconds)
      : limit_(std::min(max_wall_seconds > 0 ? max_wall_seconds : never, seconds_left_in_job().value_or(never))) {}

  /// Of a snapshot or of something as long.
  void note_writing(double seconds) { longest_writing_ = std::max(longest_writing_, seconds); }

  [[nodiscard]] double seconds_left() const { return limit_ - stopwatch_.seconds(); }

  /// Leaves time for one more batch of steps and a snapshot, and for a checkpoint, the maps and the report.
  [[nodiscard]] bool is_near() const { return seconds_left() < 12 * longest_writing_ + std::min(0.1 * limit_, 30.0); }

 private:
  Stopwatch stopwatch_;
  double limit_;
  double longest_writing_ = 0;
};

}  // namespace spate
