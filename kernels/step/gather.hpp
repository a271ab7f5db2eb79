// The first stage of a pass: from the grid into the workspace.
#pragma once

#include "step/workspace.hpp"

namespace spate {

/// What only some methods do to the cells that were gathered.
template <class At, class Scalar>
SPATE_HOST_DEVICE void gather_for_method(const At& at, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                         std::int64_t cell) {
  using Real = RealOf<At>;
  const Constants<Scalar>& constants = data.constants;
  if (constants.method.strang_splitting && constants.friction) {
    const FrictionLaw<Real> law =
        friction_law(at.get(plane::drag), max(at.get(plane::depth), Real(constants.dry_depth)), constants);
    const Discharge<Real> slowed = after_friction(get_discharge(at), get_discharge(at).size(), law,
                                                  Real(0.5) * Real(now.step), constants.method.friction_solver);
    at.set(plane::discharge_x, slowed.x);
    at.set(plane::discharge_y, slowed.y);
  }
  if (constants.method.flux_correction == FluxCorrection::iterative) {
    // Stored as what they lack of one, so that cells which were never tried, such as walls, throttle nothing.
    at.set(plane::throttle_out,
           Real(1) - (now.round > 0 ? load<Real>(data.scratch_x + now.read_scratch + cell) : Real(0)));
    at.set(plane::throttle_in,
           Real(1) - (now.round > 0 ? load<Real>(data.scratch_y + now.read_scratch + cell) : Real(0)));
  }
}

/// Copies the cells from index `cell` on into the workspace.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void gather_stage(const At& at, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                    std::int64_t cell) {
  using Real = RealOf<At>;
  at.set(plane::depth, load<Real>(data.depth + now.read + cell));
  at.set(plane::discharge_x, load<Real>(data.discharge_x + now.read + cell));
  at.set(plane::discharge_y, load<Real>(data.discharge_y + now.read + cell));
  at.set(plane::bed, load<Real>(data.bed + cell));
  at.set(plane::drag, data.drag != nullptr ? load<Real>(data.drag + cell) : Real(data.constants.drag));
  if (carries_solute<kernel>(data.constants))
    at.set(plane::concentration, load<Real>(data.concentration + now.read + cell));
  if constexpr (kernel == Kernel::general) gather_for_method(at, data, now, cell);
}

}  // namespace spate
