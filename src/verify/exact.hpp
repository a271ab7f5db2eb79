// Exact solutions of the shallow water equations.
#pragma once

#include <functional>

#include "core/geometry.hpp"

namespace spate::verify {

/// The root of a function that changes sign once between the two ends.
double bisect(const std::function<double(double)>& function, double from, double to);

struct Flow {
  double depth, discharge;
};

/// The flow at x / t after a dam at x = 0 fails on a flat, smooth bed: Ritter (1892) if it is dry downstream, else
/// Stoker (1957).
Flow dam_break(double upstream_depth, double downstream_depth, double x_over_t, double gravity);

/// The depth when the bed also rises by `step` at x = 0, which the flow passes with no loss of head (Alcrudo and
/// Benkhaldoun 2001).
double depth_at_step(double upstream_depth, double downstream_depth, double step, double x_over_t, double gravity);

/// The depth that carries a discharge with the given head above the bed; critical depth if the head is too low.
double depth_for_head(double discharge, double head, bool supercritical, double gravity);

/// Water in a smooth paraboloid (Thacker 1981), with the still level at zero.
struct Basin {
  double centre_depth, radius, gravity;

  struct Water {
    double level;
    Point velocity;
  };

  [[nodiscard]] double bed(Point at) const;
  /// A plane surface whose shoreline circles the centre at the distance `offset`.
  [[nodiscard]] Water planar(Point at, double time, double offset) const;
  [[nodiscard]] double planar_period() const;
  /// A paraboloid that starts at rest, `rise` above the still level at the centre.
  [[nodiscard]] Water curved(Point at, double time, double rise) const;
  [[nodiscard]] double curved_period() const;
};

}  // namespace spate::verify
