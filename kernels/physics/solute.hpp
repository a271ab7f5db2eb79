// Solute transport on the water's own corrected mass fluxes. The state is the concentration, and the update is
// written in its differences: conservative, yet a uniform concentration stays uniform to the bit.
#pragma once

#include "physics/flux_correction.hpp"
#include "physics/limiters.hpp"

namespace spate {

/// The concentration that leaves a cell through each face: MUSCL-Hancock, flattened as far as is needed to keep both
/// the outflow and the water left behind within the range of the cell and its neighbours.
///
/// `excess` is each neighbour's concentration above the cell's, `given` the depth that leaves through each face in
/// this step, and the Courant numbers are u dt / dx and v dt / dx.
template <Number Real>
SPATE_HOST_DEVICE Sides<Real> face_concentrations(Real concentration, const Sides<Real>& excess, Real depth,
                                                  const Sides<Real>& given, Real courant_x, Real courant_y,
                                                  Limiter limiter) {
  const Real along_x = half_slope(limiter, -excess.west, excess.east);
  const Real along_y = half_slope(limiter, -excess.north, excess.south);
  const Real drift = -(courant_x * along_x + courant_y * along_y);
  const Sides<Real> offset{drift - along_x, drift + along_x, drift - along_y, drift + along_y};

  const Real room_above = positive_part(max(max(excess.west, excess.east), max(excess.north, excess.south)));
  const Real room_below = positive_part(-min(min(excess.west, excess.east), min(excess.north, excess.south)));
  const Real spread = max(abs(along_x), abs(along_y));
  const Real carried_off = sum<Real>(
      {given.west * offset.west, given.east * offset.east, given.north * offset.north, given.south * offset.south});
  const Real room_left = positive_part(depth - sum(given)) * select(carried_off > Real(0), room_below, room_above);
  const Real scale = min(min(drain_factor(room_above, drift + spread), drain_factor(room_below, spread - drift)),
                         drain_factor(room_left, abs(carried_off)));
  return {mul_add(scale, offset.west, concentration), mul_add(scale, offset.east, concentration),
          mul_add(scale, offset.north, concentration), mul_add(scale, offset.south, concentration)};
}

/// The change of a cell's concentration. `moved` is the depth that crosses each face towards its high side, and
/// `carried` the concentration of that water.
template <Number Real>
SPATE_HOST_DEVICE Real concentration_change(Real concentration, Real depth, const Sides<Real>& moved,
                                            const Sides<Real>& carried) {
  const Real surplus =
      sum<Real>({moved.west * (carried.west - concentration), moved.east * (concentration - carried.east),
                 moved.north * (carried.north - concentration), moved.south * (concentration - carried.south)});
  const Real new_depth = positive_part(depth - sum(outgoing(moved))) + sum(incoming(moved));
  return select(new_depth > Real(0), surplus / new_depth, Real(0));
}

}  // namespace spate
