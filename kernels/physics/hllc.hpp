// The HLLC and HLL Riemann solvers, with the wave speeds that Liang (2010) gives after Toro (2001).
#pragma once

#include "physics/state.hpp"

namespace spate {

template <class Real>
struct WaveSpeeds {
  Real slowest, fastest;  ///< m/s
};

/// From the two-rarefaction solution, or from the dry front's where one side has no water.
template <Number Real>
SPATE_HOST_DEVICE WaveSpeeds<Real> wave_speeds(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity) {
  const Real low_celerity = sqrt(gravity * low.depth);
  const Real high_celerity = sqrt(gravity * high.depth);
  const Real low_wave = low.normal_velocity - low_celerity;
  const Real high_wave = high.normal_velocity + high_celerity;
  const Real low_invariant = mul_add(Real(2), low_celerity, low.normal_velocity);
  const Real high_invariant = mul_add(Real(-2), high_celerity, high.normal_velocity);
  const Real middle_slow = mul_add(Real(0.75), high_invariant, Real(0.25) * low_invariant);
  const Real middle_fast = mul_add(Real(0.75), low_invariant, Real(0.25) * high_invariant);
  const WaveSpeeds<Real> wet{min(low_wave, middle_slow), max(high_wave, middle_fast)};

  const auto low_wet = low.depth > Real(0);
  const auto high_wet = high.depth > Real(0);
  if (NumberTraits<Real>::lanes > 1 && all(low_wet && high_wet)) return wet;
  return {select(low_wet, select(high_wet, wet.slowest, low_wave), high_invariant),
          select(high_wet, select(low_wet, wet.fastest, high_wave), low_invariant)};
}

/// For two states on the same bed. The middle wave moves with the mass flux, so that flux's sign picks its side.
/// Without it, this is HLL, which smears shear.
template <Number Real>
SPATE_HOST_DEVICE FaceFlux<Real> hllc_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity,
                                           bool middle_wave = true) {
  const WaveSpeeds<Real> speeds = wave_speeds(low, high, gravity);
  const Real to_high = positive_part(speeds.fastest);
  const Real to_low = positive_part(-speeds.slowest);
  const Real inverse_spread = reciprocal(max(to_high + to_low, tiny<Real>()));
  const Real low_share = to_high * inverse_spread;
  const Real high_share = to_low * inverse_spread;
  const Real diffusion = (to_high * to_low) * inverse_spread;

  const Real low_discharge = low.depth * low.normal_velocity;
  const Real high_discharge = high.depth * high.normal_velocity;
  const Real from_low = low_share * low_discharge;
  const Real from_high = high_share * high_discharge;
  const Real depth_drop = low.depth - high.depth;
  const Real pressure_drop = (Real(0.5) * gravity * depth_drop) * (low.depth + high.depth);

  const Real mass = mul_add(diffusion, depth_drop, from_low + from_high);
  const Real momentum = mul_add(diffusion, low_discharge - high_discharge,
                                from_low * low.normal_velocity + from_high * high.normal_velocity);
  return {mass, mul_add(-high_share, pressure_drop, momentum), mul_add(low_share, pressure_drop, momentum),
          middle_wave ? mass * select(mass > Real(0), low.tangent_velocity, high.tangent_velocity)
                      : mul_add(diffusion, low.depth * low.tangent_velocity - high.depth * high.tangent_velocity,
                                from_low * low.tangent_velocity + from_high * high.tangent_velocity)};
}

}  // namespace spate
