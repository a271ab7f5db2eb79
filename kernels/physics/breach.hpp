// The opening in a failing dam.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// A trapezoid whose bottom sinks from `top` and widens, both at a steady rate.
struct Breach {
  double top, bottom;   ///< levels, m
  double bottom_width;  ///< m
  double side_slope;    ///< horizontal per vertical
  double duration;      ///< s
};

/// The share of its growth that a breach has made, `elapsed` seconds after it began.
SPATE_HOST_DEVICE double breach_progress(const Breach& breach, double elapsed) {
  return elapsed >= breach.duration ? 1 : elapsed / breach.duration;
}

/// The mean bed over a stretch of the dam, `width` long and `from_centre` along the dam from the breach's centre. It
/// stays between the natural ground and the dam's top.
SPATE_HOST_DEVICE double breached_bed(const Breach& breach, double progress, double from_centre, double width,
                                      double ground, double top) {
  const double bottom = breach.top + progress * (breach.bottom - breach.top);
  constexpr int pieces = 8;
  const double piece = width / pieces;
  double lowering = 0;
  for (int index = 0; index < pieces; ++index) {
    const double beyond_bottom =
        abs(from_centre + (index + 0.5 - pieces / 2.0) * piece) - progress * breach.bottom_width / 2;
    // A vertical side takes its share of the piece, so that the bed sinks smoothly as the side passes.
    lowering += breach.side_slope > 0
                    ? top - clamp(bottom + positive_part(beyond_bottom) / breach.side_slope, ground, top)
                    : clamp(0.5 - beyond_bottom / piece, 0.0, 1.0) * (top - clamp(bottom, ground, top));
  }
  return top - lowering / pieces;
}

}  // namespace spate
