// A run's progress on standard error: a bar on a terminal, and otherwise a plain line now and then.
#pragma once

#include <string>

#include "core/stopwatch.hpp"
#include "spate/run.hpp"

namespace spate::cli {

/// Such as "45.2 s" or "2 h 05 min".
std::string format_duration(double seconds);

class ProgressDisplay {
 public:
  /// Gets the figures as a line, up to ten times a second.
  using Viewer = std::function<void(const Progress&, const std::string& figures)>;

  /// With a viewer, nothing is drawn here.
  explicit ProgressDisplay(Viewer viewer = {});
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { finish(); }

  void show(const Progress& progress);
  /// Prints a line without breaking the bar.
  void print(const std::string& line);
  void finish();

 private:
  Viewer viewer_;
  bool is_live_;                             ///< each line takes the place of the last
  double first_time_ = -1, last_time_ = -1;  ///< simulated: where this leg of a run began, and where it is
  bool bar_is_open_ = false;
  Stopwatch stopwatch_;
  double next_due_ = 0;  ///< s on the stopwatch
};

}  // namespace spate::cli
