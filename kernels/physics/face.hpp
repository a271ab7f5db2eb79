// The flux through a face whose two sides may stand on different beds.
#pragma once

#include "physics/hllc.hpp"

namespace spate {

/// The push of a wall on water that moves towards it, beyond the hydrostatic pressure: HLL against a mirror image.
/// Water that moves away can lose its pressure but is not sucked back.
template <class Real>
SPATE_HOST_DEVICE Real wall_reaction(Real depth, Real approach_speed, Real gravity) {
  const Real celerity = sqrt(gravity * depth);
  return depth * max(approach_speed * mul_add(Real(1.5), positive_part(approach_speed), celerity),
                     Real(-0.5) * gravity * depth);
}

/// How far a bank of the given height above the water acts as a wall, from 0 to 1. Water runs on up a bank that its
/// depth and speed can climb, and is turned back by a much higher one.
template <class Real>
SPATE_HOST_DEVICE Real wall_share(const FaceState<Real>& water, Real freeboard, Real gravity) {
  const Real head = water.depth + square(water.normal_velocity) / (gravity + gravity);
  return min(freeboard / max(head, tiny<Real>()), Real(1));
}

/// Hydrostatic reconstruction (Audusse et al. 2004): only water above the higher bed meets the Riemann solver. Where
/// a step is taller than the water below it, the water above is pulled down it (Chen and Noelle 2017).
template <class Real>
SPATE_HOST_DEVICE FaceFlux<Real> face_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity) {
  const Real step_up = high.bed_offset - low.bed_offset;
  const Real low_clearance = low.depth - positive_part(step_up);
  const Real high_clearance = high.depth - positive_part(-step_up);
  FaceFlux<Real> flux =
      hllc_flux<Real>({positive_part(low_clearance), low.normal_velocity, low.tangent_velocity, Real(0)},
                      {positive_part(high_clearance), high.normal_velocity, high.tangent_velocity, Real(0)}, gravity);
  if (!any(min(low_clearance, high_clearance) < Real(0))) return flux;

  const Real low_freeboard = positive_part(-low_clearance);
  const Real high_freeboard = positive_part(-high_clearance);
  flux.momentum_of_low = flux.momentum_of_low + (wall_share(low, low_freeboard, gravity) *
                                                     wall_reaction(low.depth, low.normal_velocity, gravity) -
                                                 gravity * low.depth * high_freeboard);
  flux.momentum_of_high = flux.momentum_of_high + (wall_share(high, high_freeboard, gravity) *
                                                       wall_reaction(high.depth, -high.normal_velocity, gravity) -
                                                   gravity * high.depth * low_freeboard);
  return flux;
}

}  // namespace spate
