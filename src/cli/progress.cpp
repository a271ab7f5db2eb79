#include "cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace spate::cli {

std::string format_duration(double seconds) {
  if (seconds < 99.95) return fmt::format("{:.3g} s", seconds);
  const auto whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

ProgressDisplay::ProgressDisplay(Viewer viewer)
    : viewer_(std::move(viewer)), is_live_(viewer_ || isatty(STDERR_FILENO) == 1) {}

void ProgressDisplay::show(const Progress& progress) {
  const bool starts = first_time_ < 0 || progress.time < last_time_;  // as the next member of a sweep does
  last_time_ = progress.time;
  if (starts) {
    first_time_ = progress.time;
    stopwatch_ = Stopwatch();
    next_due_ = is_live_ ? 0 : 2;
  }
  const double elapsed = stopwatch_.seconds();
  const double share = progress.time / progress.end_time;
  if (elapsed < next_due_ && share < 1) return;
  // A log gets ever fewer lines, down to one a minute.
  next_due_ = elapsed + (is_live_ ? 0.1 : std::clamp(elapsed, 2.0, 60.0));

  const std::string left =
      progress.time > first_time_ && share > 0 && share < 1
          ? fmt::format(", {} left", format_duration(std::ceil(elapsed * (progress.end_time - progress.time) /
                                                               (progress.time - first_time_))))
          : "";
  const std::string figures =
      fmt::format("{}t = {}, step {}, volume error {:.0e}{}",
                  std::isinf(progress.end_time) ? "" : fmt::format("{:3.0f}% ", std::floor(100 * share)),
                  format_duration(progress.time), progress.steps, std::abs(progress.volume_error), left);
  if (viewer_) return viewer_(progress, figures);
  if (!is_live_) {
    std::cerr << figures << '\n';
    return;
  }
  constexpr std::size_t width = 10;
  // Line wrapping is off while it is drawn, or a narrow terminal would scroll.
  std::cerr << fmt::format("\r\033[?7l[{:<{}}] {}\033[K\033[?7h",
                           std::string(static_cast<std::size_t>(share * width), '#'), width, figures);
  bar_is_open_ = true;
}

void ProgressDisplay::print(const std::string& line) {
  finish();
  std::cerr << line + '\n';  // in one piece, since other ranks may print too
}

void ProgressDisplay::finish() {
  if (bar_is_open_) std::cerr << '\n';
  bar_is_open_ = false;
}

}  // namespace spate::cli
