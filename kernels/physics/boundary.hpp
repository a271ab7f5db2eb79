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
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> held_depth_flux(const FaceState<Real>& inner, Real depth, Real gravity) {
  const Real celerity = sqrt(gravity * depth);
  const Real inner_celerity = sqrt(gravity * inner.depth);
  const Real velocity = max(inner.normal_velocity + 2 * (inner_celerity - celerity), -celerity);
  return hllc_flux<Real>(inner, {depth, velocity, 0, 0}, gravity);
}

/// Water leaves at the speed at which friction balances the given slope, or at critical speed if that is less. A
/// supercritical outflow cannot feel the boundary, and leaves as it arrives.
template <std::floating_point Real>
SPATE_HOST_DEVICE FaceFlux<Real> normal_depth_flux(const FaceState<Real>& inner, Real slope, Real drag,
                                                   const Constants<Real>& constants) {
  const Real gravity = constants.gravity;
  const Real celerity = sqrt(gravity * inner.depth);
  if (inner.normal_velocity >= celerity) return open_flux(inner, gravity);
  const Real depth = max(inner.depth, constants.dry_depth);
  const FrictionLaw<Real> law = friction_law(drag, depth, constants);
  const Real slowness = depth * (sqrt(law.resistance / (gravity * depth * slope)) - law.easing);
  const Real speed = slowness * celerity > 1 ? 1 / slowness : celerity;
  const Real outer_celerity = positive_part(celerity + Real(0.5) * (inner.normal_velocity - speed));
  return imposed_flux<Real>(inner, inner.depth * speed,
                            {square(outer_celerity) / gravity, speed, inner.tangent_velocity, 0}, gravity);
}

}  // namespace spate
