// The size and growth time of an embankment dam's breach, after Froehlich (2008).
#pragma once

#include <cmath>

#include "physics/breach.hpp"
#include "processes/dam/input.hpp"

namespace spate {

/// Fills in what the input leaves out. `volume` is the water above the breach's bottom, in m3.
inline Breach complete_breach(const BreachInput& input, double top, double bottom, double volume, double gravity) {
  const double height = top - bottom;
  const double mean_width = 0.27 * (input.piping ? 1.0 : 1.3) * std::pow(volume, 0.32) * std::pow(height, 0.04);
  // The mean width holds: a tall, narrow breach gets steeper sides.
  const double usual_slope = input.piping ? 0.7 : 1.0;
  const double side_slope =
      input.side_slope.value_or(input.bottom_width ? usual_slope : std::min(usual_slope, mean_width / height));
  return {.top = top,
          .bottom = bottom,
          .bottom_width = input.bottom_width.value_or(std::max(mean_width - side_slope * height, 0.0)),
          .side_slope = side_slope,
          .duration = input.duration.value_or(63.2 * std::sqrt(volume / (gravity * height * height)))};
}

/// The keys that complete_breach fills in.
inline std::vector<std::string> estimated_keys(const BreachInput& input) {
  std::vector<std::string> keys;
  if (!input.bottom_width) keys.emplace_back("bottom_width");
  if (!input.side_slope) keys.emplace_back("side_slope");
  if (!input.duration) keys.emplace_back("duration");
  return keys;
}

}  // namespace spate
