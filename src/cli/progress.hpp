// A run's progress on standard error: a bar on a terminal, and otherwise a plain line now and then.
#pragma once

#include <string>

#include "api/stopwatch.hpp"
#include "spate/run.hpp"

namespace spate::cli {

/// Such as "45.2 s" or "2 h 05 min".
std::string format_duration(double seconds);

class ProgressDisplay {
 public:
  ProgressDisplay();
  void show(const Progress& progress);
  /// Prints a line without breaking the bar.
  void print(const std::string& line);
  void finish();

 private:
  bool on_terminal_;
  bool started_ = false;
  bool bar_is_open_ = false;
  Stopwatch stopwatch_;
  double next_due_ = 0;  ///< s on the stopwatch
};

}  // namespace spate::cli
