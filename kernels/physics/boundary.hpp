// Fluxes through open boundaries. Each is written for a face on the cell's high side: velocities and the
// mass flux are positive outwards. Boundary faces are few, so these formulas take scalars and may branch.
#pragma once

#include "physics/face.hpp"
#include "physics/friction.hpp"

namespace spate {

/// The flux that the water `outer` carries, as the cell with the water `inner` sees it.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> imposed_flux(const FaceState<Real>& inner, Real mass, const FaceState<Real>& outer,
                                              Real gravity) {
  const Real pressure = Real(0.5) * gravity * (outer.depth - inner.depth) * (outer.depth + inner.depth);
  const Real momentum = mass * outer.normal_velocity + pressure;
  return {mass, momentum, momentum, mass * outer.tangent_velocity};
}

template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> wall_flux(const FaceState<Real>& inner, Real gravity) {
  const Real reaction = wall_reaction(inner.depth, inner.normal_velocity, gravity);
  return {0, reaction, reaction, 0};
}

/// Water leaves as it arrives. None comes in: where the ground rises to the boundary, that would be a spring without
/// end.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> open_flux(const FaceState<Real>& inner, Real gravity) {
  if (inner.normal_velocity <= 0) return wall_flux(inner, gravity);
  return imposed_flux(inner, inner.depth * inner.normal_velocity, inner, gravity);
}

/// The celerity of critical flow with the discharge q per unit width: (g q)^(1/3).
template <std::floating_point Real>
SPATE_HOST_DEVICE Real critical_celerity(Real discharge, Real gravity) {
  return gravity * discharge * square(inverse_cube_root(max(gravity * discharge, tiny<Real>())));
}

/// Exactly `discharge` (m2/s, not negative) comes in, square to the boundary. Its depth follows from the wave that
/// leaves the domain, and is at least critical. A `given_depth` above zero holds instead, unless the water inside
/// drowns it.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> inflow_flux(const FaceState<Real>& inner, Real discharge, Real given_depth,
                                             Real gravity) {
  if (discharge < Real(1e-12)) return wall_flux(inner, gravity);
  const Real invariant = inner.normal_velocity + 2 * sqrt(gravity * inner.depth);
  const Real critical = critical_celerity(discharge, gravity);
  const auto entering_at = [&](Real depth) {
    return imposed_flux<Real>(inner, -discharge, {depth, -discharge / depth, 0, 0}, gravity);
  };
  if (invariant <= critical) return entering_at(given_depth > 0 ? given_depth : square(critical) / gravity);

  // Newton's method on 2c - g q / c^2 = invariant, which is concave: from below, it rises to the root.
  Real celerity = max(critical, Real(0.5) * invariant);
  for (int pass = 0; pass < 6; ++pass) {
    const Real speed = gravity * discharge / square(celerity);
    celerity -= (2 * celerity - speed - invariant) / (2 + 2 * speed / celerity);
  }
  const FaceFlux<Real> subcritical = entering_at(square(celerity) / gravity);
  if (given_depth <= 0 || gravity * given_depth >= square(critical)) return subcritical;
  const FaceFlux<Real> supercritical = entering_at(given_depth);
  return supercritical.momentum_of_low > subcritical.momentum_of_low ? supercritical : subcritical;
}

/// The depth outside is held, and its velocity follows from the wave that leaves the domain, up to critical inflow.
/// The Riemann solver lets a supercritical outflow ignore it.
///
/// Water that comes in faster than the whole boundary's mean, `mean_inflow`, pays for that with its level. Otherwise
/// water could go out at one place and come back at another with more energy, for ever.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> held_depth_flux(const FaceState<Real>& inner, Real depth, Real mean_inflow,
                                                 Real gravity) {
  Real celerity = sqrt(gravity * depth);
  const Real inner_celerity = sqrt(gravity * inner.depth);
  const Real free_speed = clamp(mean_inflow, Real(0), celerity);
  if (inner.normal_velocity + 2 * (inner_celerity - celerity) < -free_speed) {
    const Real energy = gravity * depth + square(free_speed) / 2;
    const Real invariant = inner.normal_velocity + 2 * inner_celerity;
    const Real critical = sqrt(energy * 2 / 3);
    celerity =
        invariant > critical ? (invariant + sqrt(positive_part(3 * energy - square(invariant) / 2))) / 3 : critical;
    depth = square(celerity) / gravity;
  }
  const Real velocity = max(inner.normal_velocity + 2 * (inner_celerity - celerity), -celerity);
  return hllc_flux<Real>(inner, {depth, velocity, 0, 0}, gravity);
}

/// The speed at which friction balances a slope. It is huge where friction is too weak for that.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real normal_speed(const FrictionLaw<Real>& law, Real depth, Real slope, Real gravity) {
  return 1 / max(depth * (sqrt(law.resistance / (gravity * depth * slope)) - law.easing), Real(1e-4));
}

/// Of a flow with the given speed, the part that crosses the face. The rest is the water's own motion along it.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real crossing_speed(Real speed, Real along) {
  return sqrt(max(square(speed) - square(along), square(speed / 8)));
}

/// The speed across the face at which friction balances the slope across it, if the water also moves along it. Without
/// that, it would be `speed`.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real balanced_speed(Real speed, Real along) {
  const Real half = square(along) / 2;
  return square(speed) / sqrt(half + sqrt(square(half) + square(square(speed))) + tiny<Real>());
}

/// Water leaves at the given speed, or at critical speed if that is less. A supercritical outflow cannot feel the
/// boundary, and leaves as it arrives.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> leaving_flux(const FaceState<Real>& inner, Real speed, Real gravity) {
  const Real celerity = sqrt(gravity * inner.depth);
  if (inner.normal_velocity >= celerity) return open_flux(inner, gravity);
  speed = min(speed, celerity);
  const Real outer_celerity = positive_part(celerity + Real(0.5) * (inner.normal_velocity - speed));
  return imposed_flux<Real>(inner, inner.depth * speed,
                            {square(outer_celerity) / gravity, speed, inner.tangent_velocity, 0}, gravity);
}

/// The slope of the surface of a flood that has spread over level ground for `time`: it falls by about half its depth
/// over the way that it has come. `conveyance_speed` is its speed on a slope of one.
template <std::floating_point Real>
SPATE_HOST_DEVICE Real spreading_slope(Real depth, Real conveyance_speed, Real time) {
  return square(inverse_cube_root(max(2 * conveyance_speed * time / depth, Real(1))));
}

/// Water leaves as the ground beyond would carry it off; left to itself, slow water would stand at any depth. It is at
/// least as fast as the valley's slope asks, or the flood's own while that is steeper. Faster water is slowed as by
/// the friction of some more cells, but not while the flood is still spreading.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> draining_flux(const FaceState<Real>& inner, Real depth, const FrictionLaw<Real>& law,
                                               Real valley_slope, Real spreading, Real cell_size, Real gravity) {
  constexpr Real cells_beyond = 60;
  const Real slope = max(valley_slope, spreading + min(valley_slope, Real(0)));
  if (slope <= 0) return open_flux(inner, gravity);
  const Real balanced = balanced_speed(normal_speed(law, depth, slope, gravity), inner.tangent_velocity);
  const Real speed = inner.normal_velocity;
  if (speed < balanced) return leaving_flux(inner, balanced, gravity);
  const Real hold = min(cells_beyond * cell_size * law.resistance * depth * speed / sqrt(gravity * depth), Real(1));
  return leaving_flux(inner, speed + hold * positive_part(1 - spreading / slope) * (balanced - speed), gravity);
}

}  // namespace spate
