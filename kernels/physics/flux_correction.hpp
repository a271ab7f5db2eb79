// The conservative mass-error correction: a cell cannot give more water than it has.
#pragma once

#include "physics/state.hpp"

namespace spate {

/// What leaves a cell through each face, from the fluxes towards the faces' high sides.
template <class Real>
SPATE_HOST_DEVICE Sides<Real> outgoing(const Sides<Real>& flux) {
  return {positive_part(-flux.west), positive_part(flux.east), positive_part(-flux.north), positive_part(flux.south)};
}

template <class Real>
SPATE_HOST_DEVICE Sides<Real> incoming(const Sides<Real>& flux) {
  return {positive_part(flux.west), positive_part(-flux.east), positive_part(flux.north), positive_part(-flux.south)};
}

/// The share of the time step for which a cell's outgoing faces stay open: 1, or so much that it just empties.
/// `demand` is the depth that they would take in the whole step.
template <class Real>
SPATE_HOST_DEVICE Real drain_factor(Real depth, Real demand) {
  return select(demand > depth, depth / demand, Real(1));
}

/// Both cells of a face use the value of the one that gives the water, so what one loses the other gains.
template <class Real>
SPATE_HOST_DEVICE Real of_donor(Real mass_flux, Real of_low, Real of_high, Real without_flow) {
  return select(mass_flux > Real(0), of_low, select(mass_flux < Real(0), of_high, without_flow));
}

}  // namespace spate
