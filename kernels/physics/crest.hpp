// Flow over a weir and under a bridge, per unit length of its line, and how it meets the water on its two sides.
#pragma once

#include "physics/state.hpp"

namespace spate {

/// Every law has an infinite slope at equal levels. Below this fall, in m, it is made linear.
inline constexpr double linear_fall = 0.01;

/// From 0 at `from` to 1 at `to`.
template <Number Real>
SPATE_HOST_DEVICE Real ramp(Real value, Real from, Real to) {
  return clamp((value - from) / (to - from), Real(0), Real(1));
}

/// The fall at which to work a law out, for a head. Shallow flow keeps its law down to a smaller one.
template <Number Real>
SPATE_HOST_DEVICE Real eased_fall(Real fall, Real head) {
  return max(fall, min(Real(linear_fall), Real(0.02) * head));
}

/// (1 - (H2 / H1)^1.5)^0.385 (Villemonte 1947). The power is taken from square roots and a Pade approximant, which
/// round alike on every back end, and is good to 0.1 % up to H2 / H1 = 0.98.
template <Number Real>
SPATE_HOST_DEVICE Real villemonte_factor(Real ratio) {
  const Real fourth_root = sqrt(sqrt(Real(1) - ratio * sqrt(ratio)));
  const Real eighth_root = sqrt(fourth_root);
  return fourth_root * eighth_root * mul_add(Real(0.54), eighth_root, Real(0.46)) /
         mul_add(Real(0.46), eighth_root, Real(0.54));
}

/// Over a crest with the water `head` above it, and `fall` lower beyond it; in m2/s.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real weir_overflow(Real coefficient, Real head, Real fall) {
  if (head <= 0 || fall <= 0) return 0;
  const Real free = coefficient * head * sqrt(head);
  if (fall >= head) return free;
  const Real eased = eased_fall(fall, head);
  return free * villemonte_factor(1 - eased / head) * (fall / eased);
}

/// Through an opening of a height whose soffit is under water: the lesser of a sluice's and an orifice's flow, with the
/// coefficients of HEC-RAS (Brunner 2016). `head` is the energy above its floor, and `fall` that above the tailwater.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real pressure_flow(Real height, Real head, Real fall, Real gravity) {
  if (height <= 0 || fall <= 0) return 0;
  const Real ratio = head / height;
  const Real sluice = Real(0.27) + Real(0.1) * ramp<Real>(ratio, 1, 1.2) + Real(0.08) * ramp<Real>(ratio, 1.2, 1.5) +
                      Real(0.05) * ramp<Real>(ratio, 1.5, 2);
  const Real eased = eased_fall(fall, height);
  return height *
         sqrt(2 * gravity * min(square(sluice) * positive_part(head - height / 2), Real(0.64) * square(fall) / eased));
}

/// The weir's law is for a wall that matters. As ANUGA does, though later, it gives way to the ordinary flux where the
/// wall is low beside the heads over it. This is that flux's share.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real low_wall_share(Real height, Real higher_head, Real lower_head) {
  return max(ramp<Real>(lower_head / height, 2, 3), ramp<Real>(higher_head / height, 5, 10));
}

/// The cell on one side of a crest. A wave runs into it from there, so that the level at the crest falls by `give` for
/// each unit of discharge that is drawn beyond the cell's own. In steady flow it is the cell's level.
template <class Real>
struct Bank {
  Real level;
  Real depth, wet_share;  ///< means over the cell
  Real approach, along;   ///< m2/s towards the line, and along it
  Real give;              ///< s/m: one over the wave's speed

  [[nodiscard]] SPATE_HOST_DEVICE Real level_giving(Real discharge) const {
    return level + (approach - discharge) * give;
  }

  /// The depth at the crest, which is at least the critical one. A rise is at most that of a bore on dry ground.
  [[nodiscard]] SPATE_HOST_DEVICE Real depth_giving(Real discharge, Real gravity) const {
    const auto critical_cubed = [&](Real flow) SPATE_INLINE { return square(flow) * wet_share / gravity; };
    const auto cube_root = [](Real cube) SPATE_INLINE { return 1 / inverse_cube_root(max(cube, tiny<Real>())); };
    const Real excess = approach - discharge;
    Real rise = wet_share * excess * give;
    if (rise * square(rise) > critical_cubed(excess)) rise = cube_root(critical_cubed(excess));
    const Real by_wave = positive_part(depth + rise);
    return by_wave * square(by_wave) >= critical_cubed(discharge) ? by_wave : cube_root(critical_cubed(discharge));
  }

  /// Beyond the cell's own hydrostatic pressure.
  [[nodiscard]] SPATE_HOST_DEVICE Real pressure_at(Real crest_depth, Real gravity) const {
    return Real(0.5) * gravity * (crest_depth - depth) * (crest_depth + depth) / wet_share;
  }
};

/// The discharge that makes the levels at the crest equal.
template <class Real>
SPATE_HOST_DEVICE Real levelling_discharge(const Bank<Real>& up, const Bank<Real>& down) {
  return (up.level_giving(0) - down.level_giving(0)) / (up.give + down.give);
}

/// Solves q = law(headwater, fall) together with both banks' waves. So the levels cannot cross or ring, whatever the
/// time step. The square of a law is nearly linear in q, and the secant method works on that.
template <class Real, class Law>
SPATE_HOST_DEVICE Real matched_discharge(const Bank<Real>& up, const Bank<Real>& down, Real sill, const Law& law) {
  const Real levelling = levelling_discharge(up, down);
  const Real most = min(levelling, (up.level_giving(0) - sill) / up.give);
  if (!(most > 0)) return 0;
  const Real resistance = up.give + down.give;
  Real last = most;
  Real last_square = 0;
  Real guess = up.approach < most ? positive_part(up.approach) : most / 2;
  for (int round = 0; round < 5 && abs(guess - last) > Real(3e-3) * guess * Real(round > 0); ++round) {
    const Real law_square = square(law(up.level_giving(guess), (levelling - guess) * resistance));
    const Real slope = positive_part((law_square - last_square) / (last - guess));
    const Real constant = mul_add(slope, guess, law_square);
    last = guess;
    last_square = law_square;
    guess = min(2 * constant / max(slope + sqrt(mul_add(slope, slope, 4 * constant)), tiny<Real>()), most);
  }
  return guess;
}

/// A narrow opening passes more than flows in its cells, and the waves alone would cost it some of its head for good.
/// So it gets the law of the cells' own levels, unless that is as steep as the grid's flux, which a step just bears.
template <class Real, class Law>
SPATE_HOST_DEVICE Real discharge_between(const Bank<Real>& up, const Bank<Real>& down, Real sill, const Law& law) {
  const Real matched = matched_discharge(up, down, sill, law);
  const Real fall = up.level - down.level;
  if (fall <= 0 || min(up.approach, -down.approach) >= matched) return matched;
  const Real plain = law(up.level, fall);
  const Real steepness = plain * (up.give + down.give) / (2 * fall);
  return mul_add(ramp<Real>(steepness, 1.6, 0.6), positive_part(plain - matched), matched);
}

/// What piers take off the discharge of an open opening: their drag, with the coefficient 2 of a square nose (Brunner
/// 2016) on the speed between them, raises the level before them.
template <class Real>
SPATE_HOST_DEVICE Real held_by_piers(const Bank<Real>& up, const Bank<Real>& down, Real blockage, Real gravity) {
  const Real open = positive_part(levelling_discharge(up, down));
  const Real area = (1 - blockage) * max(up.depth, down.depth);
  const Real drag = blockage * open / (gravity * square(area) * (up.give + down.give));
  return open - 2 * open / (1 + sqrt(1 + 4 * drag));
}

}  // namespace spate
