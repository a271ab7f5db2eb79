// The stage that finds how long each face stays open, and what its water carries.
#pragma once

#include "physics/solute.hpp"
#include "step/workspace.hpp"

namespace spate {

template <Kernel kernel, class Scalar>
SPATE_HOST_DEVICE bool corrects_iteratively(const Constants<Scalar>& constants) {
  return kernel == Kernel::general && constants.method.flux_correction == FluxCorrection::iterative;
}

/// What a cell can give: its drain factor, and the concentration of what leaves it.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void drain_stage(const At& at, const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const Real ratio(now.step_ratio);
  const Real depth = at.get(field::depth);
  const Sides<Real> out = outgoing(for_sides([&](Side side) { return get_mass_flux(at, side); }));
  const Method method = kernel == Kernel::general ? constants.method : Method{};
  const Real factor = method.flux_correction == FluxCorrection::conservative ? drain_factor(depth, ratio * sum(out))
                      : method.flux_correction == FluxCorrection::iterative  ? at.get(field::throttle_out)
                                                                             : Real(1);
  at.set(field::drain_factor, factor);

  if (carries_solute<kernel>(constants)) {
    const Real dry_depth(constants.dry_depth);
    const Real concentration = at.get(field::concentration);
    const Sides<Real> excess = for_sides([&](Side side) {
      if (method.scheme == Scheme::godunov) return Real(0);  // first order
      return select(min(depth, get_beside(at, field::depth, side)) > dry_depth,
                    get_beside(at, field::concentration, side) - concentration, Real(0));
    });
    const Real open = ratio * factor;
    const Real to_courant = method.has_two_stages() ? Real(0) : ratio * inverse_wet_depth(depth, dry_depth);
    const Sides<Real> faces = face_concentrations<Real>(
        concentration, excess, depth, {open * out.west, open * out.east, open * out.north, open * out.south},
        to_courant * at.get(field::discharge_x), to_courant * at.get(field::discharge_y), constants.limiter);
    at.set(field::face_concentration(Side::west), faces.west);
    at.set(field::face_concentration(Side::east), faces.east);
    at.set(field::face_concentration(Side::north), faces.north);
    at.set(field::face_concentration(Side::south), faces.south);
  }
}

/// Of the cell's own value and that beyond `side`, the one on the side that the water comes from.
template <Number Real>
SPATE_HOST_DEVICE Real from_upstream(Side side, Real mass_flux, Real own, Real beyond, Real without_flow) {
  return is_high(side) ? of_donor(mass_flux, own, beyond, without_flow)
                       : of_donor(mass_flux, beyond, own, without_flow);
}

/// The share of the step for which a face is open. After the drain stage.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE RealOf<At> open_share(const At& at, Side side, const Constants<Scalar>& constants) {
  const RealOf<At> flux = get_mass_flux(at, side);
  const RealOf<At> one(1);
  const RealOf<At> given =
      from_upstream(side, flux, at.get(field::drain_factor), get_beside(at, field::drain_factor, side), one);
  if (!corrects_iteratively<kernel>(constants)) return given;
  return given * from_upstream(side, flux, get_beside(at, field::throttle_in, side), at.get(field::throttle_in), one);
}

/// The concentration of the water that crosses a face. After the drain stage.
template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> carried_concentration(const At& at, Side side) {
  return from_upstream(side, get_mass_flux(at, side), at.get(field::face_concentration(side)),
                       get_beside(at, field::face_concentration(opposite(side)), side), RealOf<At>(0));
}

}  // namespace spate
