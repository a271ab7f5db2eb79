// The opening in a failing dam.
#pragma once

#include <cmath>

#include "physics/weir.hpp"

namespace spate {

/// A trapezoid that widens while its floor sinks: from `top`, or from the level at which a pipe starts.
struct Breach {
  double top, bottom;   ///< levels, m
  double bottom_width;  ///< m
  double side_slope;    ///< horizontal per vertical
  double duration;      ///< s
  bool grows_as_sine = false;
  bool starts_as_pipe = false;
  double pipe_level = 0;
  double weir_coefficient = broad_crest_coefficient;

  /// With its levels above a datum.
  [[nodiscard]] Breach less(double datum) const {
    Breach lowered = *this;
    lowered.top -= datum;
    lowered.bottom -= datum;
    lowered.pipe_level -= datum;
    return lowered;
  }
};

/// The share of its growth that a breach has made, `elapsed` seconds after it began.
SPATE_HOST_DEVICE double breach_progress(const Breach& breach, double elapsed) {
  if (elapsed >= breach.duration) return 1;
  return breach.grows_as_sine ? (1 - ::cos(M_PI * elapsed / breach.duration)) / 2 : elapsed / breach.duration;
}

/// The opening, with any roof left out.
SPATE_HOST_DEVICE Notch breach_notch(const Breach& breach, double progress) {
  const double start = breach.starts_as_pipe ? breach.pipe_level : breach.top;
  return {start + progress * (breach.bottom - start), progress * breach.bottom_width, breach.side_slope};
}

/// The share of a pipe's roof that has fallen in. It falls over some of the growth, so that the outflow does not jump.
SPATE_HOST_DEVICE double fallen_share(double progress) { return clamp((progress - 0.4) / 0.3, 0.0, 1.0); }

/// The part of the opening that is cut down from the crest.
SPATE_HOST_DEVICE Notch open_cut(const Breach& breach, double progress) {
  Notch cut = breach_notch(breach, progress);
  if (breach.starts_as_pipe) cut.floor += (1 - fallen_share(progress)) * (breach.top - cut.floor);
  return cut;
}

/// A pipe's roof rises towards the crest as its floor sinks. It is an orifice until the pool has fallen to its roof,
/// or the roof has fallen in (Brunner 2014).
SPATE_HOST_DEVICE double breach_discharge(const Breach& breach, double progress, Heads heads, double gravity) {
  const Notch notch = breach_notch(breach, progress);
  const double as_weir = weir_discharge(notch, breach.weir_coefficient, heads);
  if (!breach.starts_as_pipe) return as_weir;
  const double roof = breach.pipe_level + progress * (breach.top - breach.pipe_level);
  const double as_pipe = min(orifice_discharge(notch, roof, heads, gravity), as_weir);
  return as_pipe + fallen_share(progress) * (as_weir - as_pipe);
}

/// The mean bed over a stretch of the dam, `width` long and `from_centre` along the dam from the breach's centre. It
/// stays between the natural ground and the dam's top.
SPATE_HOST_DEVICE double breached_bed(const Breach& breach, double progress, double from_centre, double width,
                                      double ground, double top) {
  const double bottom = open_cut(breach, progress).floor;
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
