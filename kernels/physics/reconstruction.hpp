// From cell means to the water at a cell's two faces along one axis.
#pragma once

#include "physics/limiters.hpp"
#include "physics/state.hpp"

namespace spate {

template <class Real>
struct AxisFaces {
  FaceState<Real> low, high;
  Real low_inverse_depth, high_inverse_depth;  ///< turn a change of discharge into one of velocity
  Real level_rise;                             ///< from the low face to the high one, m
};

/// WSDGM's share of the depth gradient, sin^2(pi Fr / 2 Fr_lim), from (Fr / Fr_lim)^2. The Taylor series of the sine
/// needs no root and vanishes like Fr^2, which still water depends on.
template <Number Real>
SPATE_HOST_DEVICE Real depth_gradient_weight(Real froude_ratio_squared) {
  const Real x = min(froude_ratio_squared, Real(1));
  const Real late_terms = mul_add(x, mul_add(x, Real(1.5689859e-4), Real(-4.6817541e-3)), Real(7.9692626e-2));
  const Real sine_over_ratio = mul_add(x * x, late_terms, mul_add(x, Real(-0.64596410), Real(1.5707963)));
  return select(x < Real(1), x * square(sine_over_ratio), Real(1));
}

/// The weighted surface-depth gradient method (Aureli, Maranzoni, Mignosa and Ziveri 2008). Face beds lie midway
/// between the cells' beds.
template <Limiter limiter, class Real>
SPATE_HOST_DEVICE AxisFaces<Real> reconstruct_weighted(const Stencil<Real>& cells, Real weight) {
  const auto& [low, centre, high, bed_low, bed_high] = cells;
  const Real depth_low = centre.depth - low.depth;
  const Real depth_high = high.depth - centre.depth;
  const Real depth = half_slope<limiter>(depth_low, depth_high);
  const Real level = half_slope<limiter>(depth_low + bed_low, depth_high + bed_high);
  const Real normal = half_slope<limiter>(centre.normal_discharge - low.normal_discharge,
                                          high.normal_discharge - centre.normal_discharge);
  const Real tangent = half_slope<limiter>(centre.tangent_discharge - low.tangent_discharge,
                                           high.tangent_discharge - centre.tangent_discharge);

  const Real blended = mul_add(weight, depth - level, level);
  const Real bed_share = mul_add(weight, Real(0.5), Real(-0.5));
  const Real at_low = centre.depth - mul_add(bed_share, bed_low, blended);
  const Real at_high = centre.depth + mul_add(bed_share, bed_high, blended);
  const Real inverse_low = reciprocal(at_low);
  const Real inverse_high = reciprocal(at_high);
  return {{at_low, (centre.normal_discharge - normal) * inverse_low, (centre.tangent_discharge - tangent) * inverse_low,
           Real(0)},
          {at_high, (centre.normal_discharge + normal) * inverse_high,
           (centre.tangent_discharge + tangent) * inverse_high, Real(0)},
          inverse_low,
          inverse_high,
          mul_add(weight * Real(0.5), bed_low + bed_high, blended + blended)};
}

/// Whether the flow varies gently enough for WSDGM. On rough ground it gives a thin cell negative or huge face depths,
/// and face velocities so unlike the cell's that the water which leaves hands its momentum to the water which stays.
/// Where the bed bends by more than the depth, as at a levee, its ramp between the cells would lose head.
template <Number Real>
SPATE_HOST_DEVICE auto suits_weighted(const Stencil<Real>& cells, const AxisFaces<Real>& faces, Real dry_depth,
                                      Real gravity) {
  const Real depth = cells.centre.depth;
  const Real normal_spread = faces.high.normal_velocity - faces.low.normal_velocity;
  const Real tangent_spread = faces.high.tangent_velocity - faces.low.tangent_velocity;
  return each_of(mul_add(normal_spread, normal_spread, square(tangent_spread)) <= gravity * depth,
                 min(min(cells.low.depth, cells.high.depth), depth) > dry_depth,
                 max(cells.low.depth, cells.high.depth) <= Real(4) * depth,
                 min(faces.low.depth, faces.high.depth) >= Real(0.25) * depth,
                 max(faces.low.depth, faces.high.depth) <= depth + depth,
                 abs(cells.bed_rise_high - cells.bed_rise_low) <= depth);
}

/// For shorelines and thin water on rough ground: minmod slopes of depth and level, and the cell's own velocity.
///
/// The bed slope that those two imply is held within the real bed's. Otherwise a face that leads downhill can be
/// dammed by the reconstruction alone, and the water behind it speeds up for ever without leaving.
template <Number Real>
SPATE_HOST_DEVICE AxisFaces<Real> reconstruct_shoreline(const Stencil<Real>& cells, Real inverse_depth) {
  const auto& [low, centre, high, bed_low, bed_high] = cells;
  const Real depth_low = centre.depth - low.depth;
  const Real depth_high = high.depth - centre.depth;
  const Real free_depth_rise = minmod(depth_low, depth_high);
  const Real free_level_rise = minmod(depth_low + bed_low, depth_high + bed_high);
  const Real bed_rise = minmod(free_level_rise - free_depth_rise, minmod(bed_low, bed_high));
  const Real level_rise = minmod(bed_rise + free_depth_rise, free_level_rise);
  const Real half_depth_rise = Real(0.5) * minmod(level_rise - bed_rise, free_depth_rise);

  const Real normal = centre.normal_discharge * inverse_depth;
  const Real tangent = centre.tangent_discharge * inverse_depth;
  return {{centre.depth - half_depth_rise, normal, tangent, Real(0.5) * (bed_low - bed_rise)},
          {centre.depth + half_depth_rise, normal, tangent, Real(0.5) * (bed_rise - bed_high)},
          inverse_depth,
          inverse_depth,
          level_rise};
}

template <class Mask, class Real>
SPATE_HOST_DEVICE FaceState<Real> select(Mask mask, const FaceState<Real>& a, const FaceState<Real>& b) {
  return {select(mask, a.depth, b.depth), select(mask, a.normal_velocity, b.normal_velocity),
          select(mask, a.tangent_velocity, b.tangent_velocity), select(mask, a.bed_offset, b.bed_offset)};
}

template <Number Real>
SPATE_HOST_DEVICE AxisFaces<Real> reconstruct(const Stencil<Real>& cells, Real weight, Real inverse_depth,
                                              const Constants<ScalarOf<Real>>& constants) {
  const AxisFaces<Real> weighted =
      constants.limiter == Limiter::van_leer     ? reconstruct_weighted<Limiter::van_leer>(cells, weight)
      : constants.limiter == Limiter::van_albada ? reconstruct_weighted<Limiter::van_albada>(cells, weight)
                                                 : reconstruct_weighted<Limiter::minmod>(cells, weight);
  const auto suits = suits_weighted(cells, weighted, Real(constants.dry_depth), Real(constants.gravity));
  if (all(suits)) return weighted;
  const AxisFaces<Real> shoreline = reconstruct_shoreline(cells, inverse_depth);
  return {select(suits, weighted.low, shoreline.low), select(suits, weighted.high, shoreline.high),
          select(suits, weighted.low_inverse_depth, inverse_depth),
          select(suits, weighted.high_inverse_depth, inverse_depth),
          select(suits, weighted.level_rise, shoreline.level_rise)};
}

}  // namespace spate
