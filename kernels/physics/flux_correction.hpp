// The mass-error corrections: a cell cannot give more water than it has.
#pragma once

#include "physics/state.hpp"

namespace spate {

/// What leaves a cell through each face, from the fluxes towards the faces' high sides.
template <Number Real>
SPATE_HOST_DEVICE Sides<Real> outgoing(const Sides<Real>& flux) {
  return {positive_part(-flux.west), positive_part(flux.east), positive_part(-flux.north), positive_part(flux.south)};
}

template <Number Real>
SPATE_HOST_DEVICE Sides<Real> incoming(const Sides<Real>& flux) {
  return {positive_part(flux.west), positive_part(-flux.east), positive_part(flux.north), positive_part(-flux.south)};
}

/// The share of the time step for which a cell's outgoing faces stay open: 1, or so much that it just empties.
/// `demand` is the depth that they would take in the whole step.
template <Number Real>
SPATE_HOST_DEVICE Real drain_factor(Real depth, Real demand) {
  // A GPU thread gains by asking first: few cells run dry, and a division costs it ten instructions.
  if (NumberTraits<Real>::lanes == 1 && !any(demand > depth)) [[likely]]
    return Real(1);
  return select(demand > depth, depth / demand, Real(1));
}

/// The factors on a cell's outgoing and incoming fluxes.
template <class Real>
struct Throttle {
  Real out, in;
};

/// One round of the iterative correction in the WSDGM thesis, section 3.2.5: a cell that would be left with no more
/// than `dry_depth` is emptied if it was wet, and refuses its inflow if it was dry. `moved` is the depth that crosses
/// each face under the factors so far.
template <Number Real>
SPATE_HOST_DEVICE Throttle<Real> revised(const Throttle<Real>& throttle, Real depth, const Sides<Real>& moved,
                                         Real dry_depth) {
  const Real out = sum(outgoing(moved));
  const Real in = sum(incoming(moved));
  const Real left = (depth + in) - out;
  const Real rounding = Real(sizeof(ScalarOf<Real>) == 4 ? 1e-5 : 1e-12) * (depth + in);
  const auto amiss = left <= dry_depth && abs(left) > rounding;
  // A bound on the factor keeps the last trickle from being thrown out at any speed.
  const Real emptying = min(throttle.out * ((depth + in) / max(out, tiny<Real>())), Real(4));
  return {select(amiss && out > Real(0) && (depth > dry_depth || left < Real(0)), emptying, throttle.out),
          select(amiss && in > Real(0) && depth <= dry_depth && left > Real(0), Real(0), throttle.in)};
}

/// Both cells of a face use the value of the one that gives the water, so what one loses the other gains.
template <Number Real>
SPATE_HOST_DEVICE Real of_donor(Real mass_flux, Real of_low, Real of_high, Real without_flow) {
  return select(mass_flux > Real(0), of_low, select(mass_flux < Real(0), of_high, without_flow));
}

}  // namespace spate
