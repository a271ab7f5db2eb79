// Bed friction.
#pragma once

#include "physics/constants.hpp"

namespace spate {

/// h^(-7/3): how Manning's friction on a discharge grows as the water thins.
template <Number Real>
SPATE_HOST_DEVICE Real manning_depth_factor(Real depth) {
  const Real root = inverse_cube_root(depth);
  const Real root_squared = root * root;
  return (root_squared * root) * square(root_squared);
}

/// The share of a discharge that is left after friction: the exact backward Euler step of Xia and Liang (2018). It
/// never reverses the flow. `resistance` is the time span times g n^2 h^(-7/3).
template <Number Real>
SPATE_HOST_DEVICE Real implicit_friction_factor(Real discharge_x, Real discharge_y, Real resistance) {
  const Real discharge = sqrt(square(discharge_x) + square(discharge_y));
  return reciprocal(Real(0.5) + sqrt(mul_add(resistance, discharge, Real(0.25))));
}

/// Friction slows a discharge q at the rate `resistance |q| q / (1 + easing |q|)^2`. The easing belongs to the
/// second-order laws of Delestre and Razafison.
template <class Real>
struct FrictionLaw {
  Real resistance, easing;

  [[nodiscard]] SPATE_HOST_DEVICE Real eased(Real discharge) const {
    return resistance / square(mul_add(easing, discharge, Real(1)));
  }
};

/// `depth` is above zero, and `drag` is g n^2 or f / 8.
template <Number Real>
SPATE_HOST_DEVICE FrictionLaw<Real> friction_law(Real drag, Real depth, const Constants<ScalarOf<Real>>& constants) {
  const Real resistance = constants.darcy ? drag / square(depth) : drag * manning_depth_factor(depth);
  return {resistance, Real(constants.easing) * resistance * square(depth)};
}

template <class Real>
struct Discharge {
  Real x, y;

  [[nodiscard]] SPATE_HOST_DEVICE Real size() const { return sqrt(square(x) + square(y)); }
};

/// What friction leaves of a discharge after `span` seconds; it is never reversed. `lagged` is the size that the
/// implicit terms take as known: the speed at the step's start, times the present depth.
template <Number Real>
SPATE_HOST_DEVICE Discharge<Real> after_friction(Discharge<Real> flow, Real lagged, const FrictionLaw<Real>& law,
                                                 Real span, FrictionSolver solver) {
  const Real one(1);
  const auto scaled = [&](Real share) SPATE_INLINE { return Discharge<Real>{share * flow.x, share * flow.y}; };
  if (solver == FrictionSolver::implicit)
    return scaled(implicit_friction_factor(flow.x, flow.y, span * law.eased(lagged)));
  // Bristeau and Coussin (2001), as Delestre and Razafison use it.
  if (solver == FrictionSolver::semi_implicit) return scaled(one / mul_add(span * law.eased(lagged), lagged, one));

  const Real size = flow.size();
  const Real loss = span * law.eased(size) * size;  // the share that an explicit step would take
  // The rule linearised with the Jacobian, whose eigenvector the loss is. Under the classical laws it is exact.
  if (solver == FrictionSolver::trapezoidal)
    return scaled(positive_part(one - loss / (one + loss / mul_add(law.easing, size, one))));
  // Liang and Marche (2009): each component with its own diagonal term of the Jacobian.
  const auto limited = [&](Real part) SPATE_INLINE {
    return part * positive_part(one - loss / mul_add(loss, one + square(part / max(size, tiny<Real>())), one));
  };
  return {limited(flow.x), limited(flow.y)};
}

}  // namespace spate
