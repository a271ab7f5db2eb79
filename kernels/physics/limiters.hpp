// Slope limiters. Each takes the differences to a cell's two neighbours and gives the change from the cell's centre
// to its high face, which is half the limited slope.
#pragma once

#include "physics/constants.hpp"
#include "physics/number.hpp"

namespace spate {

/// Whichever is nearer zero, or zero if their signs differ.
template <Number Real>
SPATE_HOST_DEVICE Real minmod(Real a, Real b) {
  return max(min(a, b), min(max(a, b), Real(0)));
}

/// Van Leer (1974).
template <Number Real>
SPATE_HOST_DEVICE Real van_leer_half_slope(Real low, Real high) {
  const Real product = low * high;
  return select(product > Real(0), product / (low + high), Real(0));
}

/// Van Albada, van Leer and Roberts (1982).
template <Number Real>
SPATE_HOST_DEVICE Real van_albada_half_slope(Real low, Real high) {
  const Real product = low * high;
  return select(product > Real(0), product * (low + high) / (Real(2) * (low * low + high * high)), Real(0));
}

template <Limiter limiter, class Real>
SPATE_HOST_DEVICE Real half_slope(Real low, Real high) {
  if constexpr (limiter == Limiter::van_leer) return van_leer_half_slope(low, high);
  if constexpr (limiter == Limiter::van_albada) return van_albada_half_slope(low, high);
  return Real(0.5) * minmod(low, high);
}

template <Number Real>
SPATE_HOST_DEVICE Real half_slope(Limiter limiter, Real low, Real high) {
  if (limiter == Limiter::van_leer) return half_slope<Limiter::van_leer>(low, high);
  if (limiter == Limiter::van_albada) return half_slope<Limiter::van_albada>(low, high);
  return half_slope<Limiter::minmod>(low, high);
}

}  // namespace spate
