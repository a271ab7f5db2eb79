// The first-order centred flux FORCE, in its form for an unsplit step in two dimensions (Toro and Billett 2000).
#pragma once

#include "physics/hllc.hpp"

namespace spate {

/// For two states on the same bed. `step_ratio` is dt / dx of the stable step: with that of a step cut short for
/// output, the diffusion would grow without bound.
///
/// At a shoreline its intermediate depth can vanish, and its diffusion drains thin water faster than any wave. There
/// HLLC takes over.
template <Number Real>
SPATE_HOST_DEVICE FaceFlux<Real> force_flux(const FaceState<Real>& low, const FaceState<Real>& high, Real gravity,
                                            Real step_ratio) {
  const Real half(0.5);
  const auto conserved = [](const FaceState<Real>& water) SPATE_INLINE {
    return Column<Real>{water.depth, water.depth * water.normal_velocity, water.depth * water.tangent_velocity};
  };
  const auto carried = [](const Column<Real>& water, Real velocity) SPATE_INLINE {
    return Column<Real>{water.normal_discharge, velocity * water.normal_discharge, velocity * water.tangent_discharge};
  };
  const auto pressure_over = [&](Real depth, Real other)
                                 SPATE_INLINE { return half * gravity * (depth - other) * (depth + other); };
  const Column<Real> at_low = conserved(low);
  const Column<Real> at_high = conserved(high);
  const Column<Real> from_low = carried(at_low, low.normal_velocity);
  const Column<Real> from_high = carried(at_high, high.normal_velocity);
  const Real pressure_rise = pressure_over(high.depth, low.depth);

  const auto halfway = [&](Real Column<Real>::*part, Real pressure) SPATE_INLINE {
    return mul_add(-step_ratio, (from_high.*part - from_low.*part) + pressure, half * (at_low.*part + at_high.*part));
  };
  const Column<Real> middle{halfway(&Column<Real>::depth, Real(0)),
                            halfway(&Column<Real>::normal_discharge, pressure_rise),
                            halfway(&Column<Real>::tangent_discharge, Real(0))};
  const Column<Real> from_middle = carried(middle, middle.normal_discharge / max(middle.depth, tiny<Real>()));
  const auto mean = [&](Real Column<Real>::*part) SPATE_INLINE {
    const Real lax_friedrichs =
        half * (from_low.*part + from_high.*part) - (at_high.*part - at_low.*part) / (Real(4) * step_ratio);
    return half * (lax_friedrichs + from_middle.*part);
  };
  const Real momentum = mean(&Column<Real>::normal_discharge);
  const FaceFlux<Real> flux{
      mean(&Column<Real>::depth),
      mul_add(half, mul_add(half, pressure_rise, pressure_over(middle.depth, low.depth)), momentum),
      mul_add(half, mul_add(-half, pressure_rise, pressure_over(middle.depth, high.depth)), momentum),
      mean(&Column<Real>::tangent_discharge)};

  const auto offshore = Real(4) * min(min(low.depth, high.depth), middle.depth) > max(low.depth, high.depth);
  return all(offshore) ? flux : select(offshore, flux, hllc_flux(low, high, gravity));
}

}  // namespace spate
