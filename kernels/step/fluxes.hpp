// The stage that turns two face states into a flux.
#pragma once

#include "physics/face.hpp"
#include "physics/force.hpp"
#include "physics/rest.hpp"
#include "physics/roe.hpp"
#include "step/subgrid.hpp"

namespace spate {

/// Pressure and bed slope of the pre-balanced equations, for one face. With g (eta^2 - 2 eta z) / 2 in the flux, the
/// centred -g eta dz/dx as the source and the local bed modification of Liang (2010), the datum cancels, and this is
/// left.
template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> prebalanced_push(const At& at, Side side, RealOf<At> riemann_depth, RealOf<At> gravity,
                                              int dx = 0, int dy = 0) {
  return RealOf<At>(is_high(side) ? 0.5 : -0.5) * gravity * riemann_depth *
         at.get(column_step(side) != 0 ? field::level_force_x : field::level_force_y, dx, dy);
}

/// Whether a bank at the east or south face goes on above the water on both sides.
template <Cursor At>
SPATE_HOST_DEVICE auto is_straight_bank(const At& at, Side side) {
  using Real = RealOf<At>;
  const int dx = column_step(side);
  const int dy = row_step(side);
  const auto rises = at.get(field::bed, dx, dy) > at.get(field::bed);
  const Real level = select(rises, at.get(field::bed) + at.get(field::depth),
                            at.get(field::bed, dx, dy) + at.get(field::depth, dx, dy));
  const auto bank_beside = [&](int way) SPATE_INLINE {
    return select(rises, at.get(field::bed, dx + way * dy, dy + way * dx), at.get(field::bed, way * dy, way * dx));
  };
  return min(bank_beside(-1), bank_beside(1)) > level;
}

template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE FaceFlux<RealOf<At>> open_face_flux(const At& at, Side side, const Constants<Scalar>& constants,
                                                      const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  if (kernel == Kernel::subgrid) return subgrid_flux(at, side, constants, now);
  const FaceState<Real> low = get_face(at, side);
  const FaceState<Real> high = get_face(at, opposite(side), column_step(side), row_step(side));
  const Real gravity(constants.gravity);
  const Method method = kernel == Kernel::general ? constants.method : Method{};
  const auto riemann = [&](const FaceState<Real>& from, const FaceState<Real>& to) SPATE_INLINE {
    if (method.flux == Flux::force) return force_flux(from, to, gravity, Real(now.stable_ratio));
    return method.flux == Flux::roe ? roe_flux(from, to, gravity)
                                    : hllc_flux(from, to, gravity, method.flux == Flux::hllc);
  };
  if (method.scheme == Scheme::wsdgm)
    return face_flux(low, high, gravity, riemann, [&]() SPATE_INLINE { return is_straight_bank(at, side); });
  FaceFlux<Real> flux = hydrostatic_face_flux(low, high, gravity, riemann);
  if (method.scheme == Scheme::prebalanced) {
    flux.momentum_of_low = flux.momentum_of_low + prebalanced_push(at, side, above_step(low, high).depth, gravity);
    flux.momentum_of_high = flux.momentum_of_high + prebalanced_push(at, opposite(side), above_step(high, low).depth,
                                                                     gravity, column_step(side), row_step(side));
  }
  return flux;
}

/// Where water may cross the east or south face: one of its cells is wet, and moving or higher than the other. The
/// general kernel computes every wet cell, as its methods' sources do.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE auto is_open(const At& at, Side side, const Constants<Scalar>& constants) {
  using Real = RealOf<At>;
  const Real dry_depth(constants.dry_depth);
  const Real least_motion(constants.least_motion);
  const Real depth = at.get(field::depth);
  const auto wet = depth > dry_depth;
  const auto moving = is_moving(at.get(field::discharge_x), at.get(field::discharge_y), least_motion);

  const Real next_depth = get_beside(at, field::depth, side);
  const auto next_wet = next_depth > dry_depth;
  if (kernel == Kernel::general || !any(wet || next_wet)) return wet || next_wet;
  const auto next_moving =
      is_moving(get_beside(at, field::discharge_x, side), get_beside(at, field::discharge_y, side), least_motion);
  const Real bed_rise = get_beside(at, field::bed, side) - at.get(field::bed);
  constexpr bool subgrid = kernel == Kernel::subgrid;
  const Real stage = subgrid ? at.get(field::stage) : depth;
  const Real next_stage = subgrid ? get_beside(at, field::stage, side) : next_depth;
  return (wet && (moving || level_falls(stage, next_stage, bed_rise, subgrid ? 4 : 1))) ||
         (next_wet && (next_moving || level_falls(next_stage, stage, -bed_rise, subgrid ? 4 : 1)));
}

/// The flux through the east or south face.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void flux_stage(const At& at, Side side, const Constants<Scalar>& constants,
                                  const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const Real zero(0);
  if constexpr (kernel == Kernel::plain || kernel == Kernel::solute) {
    const FaceState<Real> low = get_face(at, side);
    const FaceState<Real> high = get_face(at, opposite(side), column_step(side), row_step(side));
    if (all_take_shortcut<At>(
            each_of(at.get(field::depth) > Real(constants.dry_depth), abs(high.bed_offset - low.bed_offset) <= zero,
                    is_moving(at.get(field::discharge_x), at.get(field::discharge_y), Real(constants.least_motion)))))
        [[likely]] {
      return set_flux(at, side, hllc_flux(low, high, Real(constants.gravity)));
    }
  }
  const auto open = is_open<kernel>(at, side, constants);
  FaceFlux<Real> flux{zero, zero, zero, zero};
  if (any(open)) flux = select(open, open_face_flux<kernel>(at, side, constants, now), flux);
  set_flux(at, side, flux);
}

}  // namespace spate
