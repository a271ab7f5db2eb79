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

/// 1 for water that moves square to a face, falling to 0 at 45 degrees.
template <Number Real>
SPATE_HOST_DEVICE Real head_on_share(const FaceState<Real>& water) {
  const Real normal = square(water.normal_velocity);
  const Real tangent = square(water.tangent_velocity);
  return positive_part(normal - tangent) / max(normal + tangent, tiny<Real>());
}

/// Where the bed steps, velocities differ from cell to cell as the depths do, and that is no wave to be damped. This
/// takes out most of the jump that the Riemann solver sees, as Thornber et al. (2008) do for slow gases. It fades out
/// with the step, at a bore and in fast water. Some of the normal jump must stay, or a lake would start to move.
template <Number Real>
SPATE_HOST_DEVICE void narrow_velocity_jump(FaceState<Real>& low, FaceState<Real>& high, Real step, Real gravity) {
  const Real deeper = max(low.depth, high.depth);
  const Real fast = Real(3) * gravity * deeper;  // a squared speed
  const Real speed_squared = max(square(low.normal_velocity) + square(low.tangent_velocity),
                                 square(high.normal_velocity) + square(high.tangent_velocity));
  const Real slowness = Real(1) - square(min(speed_squared / max(fast, tiny<Real>()), Real(1)));
  const Real weight = slowness * min(min(low.depth, high.depth), Real(30) * step) / max(deeper, tiny<Real>());
  const auto narrow = [&](Real& of_low, Real& of_high, double share) SPATE_INLINE {
    const Real cut = Real(share / 2) * weight * (of_low - of_high);
    of_low = of_low - cut;
    of_high = of_high + cut;
  };
  narrow(low.normal_velocity, high.normal_velocity, 0.8);
  narrow(low.tangent_velocity, high.tangent_velocity, 1);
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
///
/// A bank turns back only the water that meets it head on, and only where `is_straight()`. The stairs of a slanting
/// bank would otherwise stop a river that runs along it.
template <Number Real, class Riemann, class IsStraight>
SPATE_HOST_DEVICE FaceFlux<Real> face_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity,
                                           const Riemann& riemann, const IsStraight& is_straight) {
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
  FaceState<Real> from = low_on_top;
  FaceState<Real> to = high_on_top;
  if (has_step) narrow_velocity_jump(from, to, abs(step_up), gravity);
  FaceFlux<Real> flux = riemann(from, to);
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
  const auto rises = step_up > Real(0);
  const FaceState<Real> below{select(rises, low.depth, high.depth),
                              select(rises, low.normal_velocity, -high.normal_velocity),
                              select(rises, low.tangent_velocity, high.tangent_velocity), Real(0)};
  const Real reaction = select(is_straight(),
                               head_on_share(below) * wall_share(below, low_freeboard + high_freeboard, gravity) *
                                   wall_reaction(below.depth, below.normal_velocity, gravity),
                               Real(0));
  flux.momentum_of_low =
      flux.momentum_of_low + (select(rises, reaction, Real(0)) - gravity * low.depth * high_freeboard);
  flux.momentum_of_high =
      flux.momentum_of_high + (select(rises, Real(0), reaction) - gravity * high.depth * low_freeboard);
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
