// The reconstructions of the schemes other than WSDGM. Each takes slopes of depth and level, which imply the bed.
#pragma once

#include "physics/reconstruction.hpp"

namespace spate {

template <Number Real>
SPATE_HOST_DEVICE AxisFaces<Real> reconstruct_linear(const Stencil<Real>& cells,
                                                     const Constants<ScalarOf<Real>>& constants) {
  const Column<Real>& low = cells.low;
  const Column<Real>& centre = cells.centre;
  const Column<Real>& high = cells.high;
  const Real dry_depth(constants.dry_depth);
  const Scheme scheme = constants.method.scheme;
  const Real inverse_depth = inverse_wet_depth(centre.depth, dry_depth);
  const Real normal = centre.normal_discharge * inverse_depth;
  const Real tangent = centre.tangent_discharge * inverse_depth;
  AxisFaces<Real> faces{{centre.depth, normal, tangent, Real(0.5) * cells.bed_rise_low},
                        {centre.depth, normal, tangent, Real(-0.5) * cells.bed_rise_high},
                        inverse_depth,
                        inverse_depth,
                        Real(0)};
  if (scheme == Scheme::godunov) return faces;

  // Liang (2010) is of first order beside any dry cell; Delestre and Razafison only beside a wall.
  const auto sloped = scheme == Scheme::prebalanced
                          ? min(min(low.depth, high.depth), centre.depth) > dry_depth
                          : max(abs(cells.bed_rise_low), abs(cells.bed_rise_high)) < Real(least_wall);
  const auto slope = [&](Real to_centre, Real to_high) SPATE_INLINE {
    return select(sloped, half_slope(constants.limiter, to_centre, to_high), Real(0));
  };
  const Real depth_low = centre.depth - low.depth;
  const Real depth_high = high.depth - centre.depth;
  const Real depth = slope(depth_low, depth_high);
  const Real level = slope(depth_low + cells.bed_rise_low, depth_high + cells.bed_rise_high);
  faces.low.depth = positive_part(centre.depth - depth);
  faces.high.depth = positive_part(centre.depth + depth);
  faces.low.bed_offset = faces.low.bed_offset - (level - depth);
  faces.high.bed_offset = faces.high.bed_offset + (level - depth);
  faces.level_rise = level + level;

  const auto set_velocities = [&](Real Column<Real>::*discharge, Real FaceState<Real>::*velocity) SPATE_INLINE {
    const Real own = centre.*discharge * inverse_depth;
    const Real before = low.*discharge * inverse_wet_depth(low.depth, dry_depth);
    const Real after = high.*discharge * inverse_wet_depth(high.depth, dry_depth);
    if (scheme == Scheme::prebalanced) {
      // The ratio of two slopes is held between the cells' velocities, or on rough ground it runs away.
      const Real change = slope(centre.*discharge - low.*discharge, high.*discharge - centre.*discharge);
      const auto bounded = [&](Real ratio) SPATE_INLINE {
        return clamp(ratio, min(min(before, after), own), max(max(before, after), own));
      };
      faces.low.*velocity = bounded((centre.*discharge - change) * inverse_wet_depth(faces.low.depth, dry_depth));
      faces.high.*velocity = bounded((centre.*discharge + change) * inverse_wet_depth(faces.high.depth, dry_depth));
      return;
    }
    // Weighted so that the two faces' discharges have the cell's as their mean (Bouchut 2004).
    const Real change = inverse_depth * slope(own - before, after - own);
    faces.low.*velocity = mul_add(-change, faces.high.depth, own);
    faces.high.*velocity = mul_add(change, faces.low.depth, own);
  };
  set_velocities(&Column<Real>::normal_discharge, &FaceState<Real>::normal_velocity);
  set_velocities(&Column<Real>::tangent_discharge, &FaceState<Real>::tangent_velocity);
  return faces;
}

}  // namespace spate
