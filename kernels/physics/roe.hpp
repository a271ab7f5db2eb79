// Roe's (1981) Riemann solver.
#pragma once

#include "physics/state.hpp"

namespace spate {

/// The size of a wave's speed, kept from vanishing where the wave is a fan round zero (Harten and Hyman 1983).
/// Otherwise a standing jump would take the fan's place.
template <Number Real>
SPATE_HOST_DEVICE Real with_entropy_fix(Real speed, Real at_low, Real at_high) {
  const Real spread = max(speed - at_low, at_high - speed);
  return select(abs(speed) < spread, Real(0.5) * (square(speed) / spread + spread), abs(speed));
}

/// For two states on the same bed, either of which may be dry.
template <Number Real>
SPATE_HOST_DEVICE FaceFlux<Real> roe_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity) {
  const Real half(0.5);
  const Real low_celerity = sqrt(gravity * low.depth);
  const Real high_celerity = sqrt(gravity * high.depth);
  const Real inverse_weight = Real(1) / max(low_celerity + high_celerity, tiny<Real>());
  const Real normal = (low_celerity * low.normal_velocity + high_celerity * high.normal_velocity) * inverse_weight;
  const Real tangent = (low_celerity * low.tangent_velocity + high_celerity * high.tangent_velocity) * inverse_weight;
  const Real celerity = sqrt(half * gravity * (low.depth + high.depth));
  const Real depth = low_celerity * high_celerity / gravity;

  const Real depth_rise = high.depth - low.depth;
  const Real imbalance = depth * (high.normal_velocity - low.normal_velocity) / max(celerity, tiny<Real>());
  // A dry side moves with the front.
  const Real low_velocity = select(low.depth > Real(0), low.normal_velocity, normal);
  const Real high_velocity = select(high.depth > Real(0), high.normal_velocity, normal);
  const Real slow = half * (depth_rise - imbalance) *
                    with_entropy_fix(normal - celerity, low_velocity - low_celerity, high_velocity - high_celerity);
  const Real fast = half * (depth_rise + imbalance) *
                    with_entropy_fix(normal + celerity, low_velocity + low_celerity, high_velocity + high_celerity);
  const Real shear = abs(normal) * depth * (high.tangent_velocity - low.tangent_velocity);

  const Real low_discharge = low.depth * low.normal_velocity;
  const Real high_discharge = high.depth * high.normal_velocity;
  const Real momentum = (low_discharge * low.normal_velocity + high_discharge * high.normal_velocity) -
                        (slow * (normal - celerity) + fast * (normal + celerity));
  const Real pressure_rise = square(celerity) * depth_rise;
  return {half * ((low_discharge + high_discharge) - (slow + fast)), half * (momentum + pressure_rise),
          half * (momentum - pressure_rise),
          half * ((low_discharge * low.tangent_velocity + high_discharge * high.tangent_velocity) -
                  mul_add(slow + fast, tangent, shear))};
}

}  // namespace spate
