// The first stage of a pass: from the grid into the workspace.
#pragma once

#include "step/subgrid.hpp"

namespace spate {

/// What only some methods do to the cells that were gathered.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE void gather_for_method(const At& at, const Iterates<Scalar>& fields,
                                         const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                         std::int64_t cell) {
  using Real = RealOf<At>;
  if (constants.method.strang_splitting && constants.friction) {
    const FrictionLaw<Real> law =
        friction_law(at.get(field::drag), max(at.get(field::depth), Real(constants.dry_depth)), constants);
    const Discharge<Real> slowed = after_friction(get_discharge(at), get_discharge(at).size(), law,
                                                  Real(0.5) * Real(now.step), constants.method.friction_solver);
    at.set(field::discharge_x, slowed.x);
    at.set(field::discharge_y, slowed.y);
  }
  if (constants.method.flux_correction == FluxCorrection::iterative) {
    // Stored as what they lack of one, so that cells which were never tried, such as walls, throttle nothing.
    at.set(field::throttle_out,
           Real(1) - (now.round > 0 ? load<Real>(fields.scratch_x + now.read_scratch + cell) : Real(0)));
    at.set(field::throttle_in,
           Real(1) - (now.round > 0 ? load<Real>(fields.scratch_y + now.read_scratch + cell) : Real(0)));
  }
}

/// Copies the cells from index `cell` on into the workspace.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void gather_stage(const At& at, const Fields<Scalar>& fields, const Constants<Scalar>& constants,
                                    const StepNow<Scalar>& now, std::int64_t cell) {
  using Real = RealOf<At>;
  at.set(field::depth, load<Real>(fields.depth + now.read + cell));
  at.set(field::discharge_x, load<Real>(fields.discharge_x + now.read + cell));
  at.set(field::discharge_y, load<Real>(fields.discharge_y + now.read + cell));
  at.set(field::bed, load<Real>(fields.bed + cell));
  at.set(field::drag, fields.drag != nullptr ? load<Real>(fields.drag + cell) : Real(constants.drag));
  if (carries_solute<kernel>(constants))
    at.set(field::concentration, load<Real>(fields.concentration + now.read + cell));
  if constexpr (kernel == Kernel::general) gather_for_method(at, fields, constants, now, cell);
  if constexpr (kernel == Kernel::subgrid) gather_subgrid(at, fields.subgrid, constants, cell);
}

}  // namespace spate
