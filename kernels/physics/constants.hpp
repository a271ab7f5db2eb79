// The numbers and choices that stay the same through a run.
#pragma once

namespace spate {

enum class Limiter : int { van_leer, van_albada, minmod };

/// Bed height of a cell outside the domain, in metres. To the formulas a wall is ground that no water can climb.
inline constexpr double wall_height = 1e9;
/// A bed, or a rise between two beds, that is larger than this belongs to a wall.
inline constexpr double least_wall = wall_height / 2;

template <class Scalar>
struct Constants {
  Scalar gravity;    ///< m/s2
  Scalar dry_depth;  ///< m; thinner water has no velocity
  Scalar drag;       ///< g n^2, where the roughness is the same everywhere
  /// (Fr / Fr_lim)^2 is taken as `froude_scale * u^2 / h + froude_offset`, which also covers the limits 0 and infinity.
  Scalar froude_scale;
  Scalar froude_offset;
  Limiter limiter;
  bool friction;
};

}  // namespace spate
