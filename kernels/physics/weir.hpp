// The discharge over a weir and through an orifice, in m3/s.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// Of a broad crest, in m^0.5/s.
inline constexpr double broad_crest_coefficient = 1.7;

/// Levels in m: the energy level upstream, and the water's downstream.
struct Heads {
  double headwater, tailwater;
};

/// A trapezoid that is open at the top.
struct Notch {
  double floor, width;
  double side_slope;  ///< horizontal per vertical

  [[nodiscard]] SPATE_HOST_DEVICE double area(double depth) const { return (width + side_slope * depth) * depth; }
};

/// The share of its free flow that a weir passes with the tailwater at `ratio` of the head (Fread 1988).
SPATE_HOST_DEVICE double submergence_factor(double ratio) {
  const double drowned = positive_part(ratio - 0.67);
  return ratio < 1 ? 1 - 27.8 * drowned * drowned * drowned : 0;
}

/// Q = 1.7 b H^1.5 + 1.35 z H^2.5, scaled by the coefficient over 1.7 (Fread 1988).
SPATE_HOST_DEVICE double weir_discharge(const Notch& notch, double coefficient, Heads heads) {
  const double head = heads.headwater - notch.floor;
  if (head <= 0) return 0;
  return coefficient * (notch.width + 1.35 / broad_crest_coefficient * notch.side_slope * head) * head * sqrt(head) *
         submergence_factor((heads.tailwater - notch.floor) / head);
}

/// Through the part of a notch below `roof`. The coefficient is the middle of Brunner's (2014) range for a pipe.
SPATE_HOST_DEVICE double orifice_discharge(const Notch& notch, double roof, Heads heads, double gravity) {
  const double height = positive_part(min(roof, heads.headwater) - notch.floor);
  const double head = heads.headwater - max(notch.floor + height / 2, heads.tailwater);
  return 0.55 * notch.area(height) * sqrt(2 * gravity * positive_part(head));
}

}  // namespace spate
