// The stage that turns two face states into a flux.
#pragma once

#include "physics/face.hpp"
#include "physics/force.hpp"
#include "physics/roe.hpp"
#include "step/workspace.hpp"

namespace spate {

/// Pressure and bed slope of the pre-balanced equations, for one face. With g (eta^2 - 2 eta z) / 2 in the flux, the
/// centred -g eta dz/dx as the source and the local bed modification of Liang (2010), the datum cancels, and this is
/// left.
template <class At>
SPATE_HOST_DEVICE RealOf<At> prebalanced_push(const At& at, Side side, RealOf<At> riemann_depth, RealOf<At> gravity,
                                              int dx = 0, int dy = 0) {
  return RealOf<At>(is_high(side) ? 0.5 : -0.5) * gravity * riemann_depth *
         at.get(column_step(side) != 0 ? plane::level_force_x : plane::level_force_y, dx, dy);
}

template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE FaceFlux<RealOf<At>> open_face_flux(const At& at, Side side, const Constants<Scalar>& constants,
                                                      const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const FaceState<Real> low = get_face(at, side);
  const FaceState<Real> high = get_face(at, opposite(side), column_step(side), row_step(side));
  const Real gravity(constants.gravity);
  const Method method = kernel == Kernel::general ? constants.method : Method{};
  const auto riemann = [&](const FaceState<Real>& from, const FaceState<Real>& to) SPATE_INLINE {
    if (method.flux == Flux::force) return force_flux(from, to, gravity, Real(now.stable_ratio));
    return method.flux == Flux::roe ? roe_flux(from, to, gravity)
                                    : hllc_flux(from, to, gravity, method.flux == Flux::hllc);
  };
  if (method.scheme == Scheme::wsdgm) return face_flux(low, high, gravity, riemann);
  FaceFlux<Real> flux = hydrostatic_face_flux(low, high, gravity, riemann);
  if (method.scheme == Scheme::prebalanced) {
    flux.momentum_of_low = flux.momentum_of_low + prebalanced_push(at, side, above_step(low, high).depth, gravity);
    flux.momentum_of_high = flux.momentum_of_high + prebalanced_push(at, opposite(side), above_step(high, low).depth,
                                                                     gravity, column_step(side), row_step(side));
  }
  return flux;
}

/// The flux through the east or south face. Between two dry cells there is none.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void flux_stage(const At& at, Side side, const Constants<Scalar>& constants,
                                  const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const auto open = max(at.get(plane::depth), get_beside(at, plane::depth, side)) > Real(constants.dry_depth);
  const Real zero(0);
  FaceFlux<Real> flux{zero, zero, zero, zero};
  if (any(open)) {
    flux = open_face_flux<kernel>(at, side, constants, now);
    if (!all(open)) flux = select(open, flux, FaceFlux<Real>{zero, zero, zero, zero});
  }
  set_flux(at, side, flux);
}

}  // namespace spate
