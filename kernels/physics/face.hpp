// The flux through a face whose two sides may stand on different beds.
#pragma once

#include "physics/constants.hpp"
#include "physics/hllc.hpp"

namespace spate {

/// The push of a wall on water that moves towards it, beyond the hydrostatic pressure: HLL against a mirror image.
/// Water that moves away can lose its pressure but is not sucked back.
template <Number Real>
SPATE_HOST_DEVICE Real wall_reaction(Real depth, Real approach_speed, Real gravity) {
  const Real celerity = sqrt(gravity * depth);
  return depth * max(approach_speed * mul_add(Real(1.5), positive_part(approach_speed), celerity),
                     Real(-0.5) * gravity * depth);
}

/// How far a bank of the given height above the water acts as a wall, from 0 to 1. Water runs on up a bank that its
/// depth and speed can climb, and is turned back by a much higher one.
template <Number Real>
SPATE_HOST_DEVICE Real wall_share(const FaceState<Real>& water, Real freeboard, Real gravity) {
  const Real head = water.depth + square(water.normal_velocity) / (gravity + gravity);
  return min(freeboard / max(head, tiny<Real>()), Real(1));
}

template <class Real>
struct CrestFlow {
  Real depth, speed;
};

/// The water that flows towards a step of height `rise`, once it is on top. It keeps its discharge and its energy, or
/// passes critically if that is too little, as over a broad-crested weir. Still and supercritical water just lose the
/// step's height from their depth.
template <Number Real>
SPATE_HOST_DEVICE CrestFlow<Real> over_step(Real depth, Real approach_speed, Real rise, Real gravity) {
  const Real clearance = positive_part(depth - rise);
  const Real head = clearance + min(square(approach_speed) / (gravity + gravity), Real(0.5) * clearance);
  const Real critical_depth = Real(2.0 / 3) * head;
  const Real capacity = critical_depth * sqrt(gravity * critical_depth);
  // Slow water only keeps its speed: rounding errors in a lake would grow if they were squeezed over every step.
  const Real squeeze = min(Real(10) * depth * approach_speed / max(capacity, tiny<Real>()), Real(1));
  const Real discharge = min(mul_add(squeeze, depth - clearance, clearance) * approach_speed, capacity);
  // The subcritical root of Bernoulli's cubic, from its expansions at no flow and at critical flow; good to 1e-3.
  const Real spare = sqrt(Real(1) - square(discharge / max(capacity, tiny<Real>())));
  const Real share = spare * mul_add(Real(1) - spare, mul_add(spare, Real(-0.0436), Real(0.1547)), Real(1));
  // The level's drop vanishes with the step, whatever the root's error.
  const Real on_top = clamp(head - (Real(1) - share) * (head - critical_depth), clearance - Real(2) * rise, clearance);
  const auto flows_over = approach_speed > Real(0) && rise > Real(0) && clearance > Real(0);
  return {select(flows_over, on_top, clearance),
          select(flows_over, max(discharge / max(on_top, tiny<Real>()), approach_speed), approach_speed)};
}

/// Only water above the higher bed meets the Riemann solver (Audusse et al. 2004). Where a step is taller than the
/// water below it, the water above is pulled down it (Chen and Noelle 2017).
template <Number Real, class Riemann>
SPATE_HOST_DEVICE FaceFlux<Real> face_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity,
                                           const Riemann& riemann) {
  const Real step_up = high.bed_offset - low.bed_offset;
  const bool has_step = any(abs(step_up) > Real(0));
  FaceState<Real> low_on_top = low;
  FaceState<Real> high_on_top = high;
  if (has_step) {
    const auto rises = step_up > Real(0);
    const CrestFlow<Real> crest =
        over_step(select(rises, low.depth, high.depth), select(rises, low.normal_velocity, -high.normal_velocity),
                  abs(step_up), gravity);
    low_on_top.depth = select(rises, crest.depth, low.depth);
    low_on_top.normal_velocity = select(rises, crest.speed, low.normal_velocity);
    high_on_top.depth = select(rises, high.depth, crest.depth);
    high_on_top.normal_velocity = select(rises, high.normal_velocity, -crest.speed);
  }
  FaceFlux<Real> flux = riemann(low_on_top, high_on_top);
  if (!has_step) return flux;

  // The speed that water gains on its way up is not taken from the cell that it leaves.
  const auto gained = [](const FaceState<Real>& on_top, const FaceState<Real>& below) SPATE_INLINE {
    return on_top.depth * on_top.normal_velocity * (on_top.normal_velocity - below.normal_velocity);
  };
  flux.momentum_of_low = flux.momentum_of_low - gained(low_on_top, low);
  flux.momentum_of_high = flux.momentum_of_high - gained(high_on_top, high);
  const Real low_clearance = low.depth - positive_part(step_up);
  const Real high_clearance = high.depth - positive_part(-step_up);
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

/// The water of one side that stands above the other side's bed.
template <Number Real>
SPATE_HOST_DEVICE FaceState<Real> above_step(FaceState<Real> water, const FaceState<Real>& other) {
  water.depth = positive_part(water.depth - positive_part(other.bed_offset - water.bed_offset));
  return water;
}

/// Hydrostatic reconstruction as Audusse et al. (2004) give it. Only the walls of the domain reflect.
template <Number Real, class Riemann>
SPATE_HOST_DEVICE FaceFlux<Real> hydrostatic_face_flux(const FaceState<Real>& low, const FaceState<Real>& high,
                                                       Real gravity, const Riemann& riemann) {
  FaceFlux<Real> flux = riemann(above_step(low, high), above_step(high, low));
  const Real step_up = high.bed_offset - low.bed_offset;
  if (!any(abs(step_up) > Real(least_wall))) return flux;
  flux.momentum_of_low =
      select(step_up > Real(least_wall), wall_reaction(low.depth, low.normal_velocity, gravity), flux.momentum_of_low);
  flux.momentum_of_high = select(-step_up > Real(least_wall), wall_reaction(high.depth, -high.normal_velocity, gravity),
                                 flux.momentum_of_high);
  return flux;
}

}  // namespace spate
