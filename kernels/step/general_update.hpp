// The update of any method: a trial of the flux correction, a stage of Heun's method or a whole step.
#pragma once

#include "step/transport.hpp"

namespace spate {

template <Cursor At, class Scalar, class Report>
SPATE_HOST_DEVICE void try_correction(const At& at, const Sides<RealOf<At>>& moved, const Fields<Scalar>& fields,
                                      const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                      const Report& report) {
  using Real = RealOf<At>;
  const Throttle<Real> old{at.get(field::throttle_out), at.get(field::throttle_in)};
  const Throttle<Real> next = revised(old, at.get(field::depth), moved, Real(constants.dry_depth));
  store(fields.scratch_x + now.write_scratch + at.cell, Real(1) - next.out);
  store(fields.scratch_y + now.write_scratch + at.cell, Real(1) - next.in);
  report(at, select(abs(next.out - old.out) + abs(next.in - old.in) > Real(0), Real(1), Real(0)));
}

/// Runs an addition that uses a carry. Only half of Heun's first stage will count, and so only half of its rounding.
template <class Scalar, class Add>
SPATE_HOST_DEVICE auto add_in_stage(Pass pass, Scalar* carry, const Add& add) {
  using Real = decltype(add());
  const Real before = load<Real>(carry);
  const Real sum = add();
  if (pass == Pass::first_stage) store(carry, Real(0.5) * (before + load<Real>(carry)));
  return sum;
}

/// Heun's second stage finds the state of the step's start in the copy that it writes, and ends halfway from there to
/// its own Euler step.
template <Cursor At, class Scalar, class Report>
SPATE_HOST_DEVICE void general_update(const At& at, const Fields<Scalar>& fields, const Constants<Scalar>& constants,
                                      const StepNow<Scalar>& now, const Report& report) {
  using Real = RealOf<At>;
  const Exchange<Real> flow =
      exchange<Kernel::general>(at, corrected_fluxes<Kernel::general>(at, constants), constants, now);
  if (now.pass == Pass::correction) return try_correction(at, flow.moved, fields, constants, now, report);

  const Real zero(0);
  const Real half(0.5);
  const Real dry_depth(constants.dry_depth);
  const bool averages = now.pass == Pass::second_stage;
  const auto at_start = [&](const Scalar* state, int field)
                            SPATE_INLINE { return averages ? load<Real>(state + now.write + at.cell) : at.get(field); };
  const Real old_depth = at.get(field::depth);
  const Real start_depth = at_start(fields.depth, field::depth);
  const Real gain = averages ? half * ((old_depth - start_depth) + flow.gain) : flow.gain;
  Real depth = add_in_stage(now.pass, fields.depth_carry + at.cell,
                            [&]() SPATE_INLINE { return add_depth(start_depth, gain, fields, at.cell); });
  if (constants.method.flux_correction == FluxCorrection::none) {
    // The thesis dries such a cell, whether that makes water or loses it.
    const auto dried = depth <= dry_depth && abs(gain) > zero;
    depth = select(dried, zero, depth);
    store(fields.depth_carry + at.cell, select(dried, zero, load<Real>(fields.depth_carry + at.cell)));
  }
  const Real wet_depth = store_depth(at, depth, flow, fields, constants, now, report);
  const Real euler_depth = averages ? positive_part(old_depth + flow.gain) : wet_depth;

  if (constants.solute) {
    const Real start = at_start(fields.concentration, field::concentration);
    Real change = solute_change(at, flow.moved);
    if (averages)
      change = ((at.get(field::concentration) - start) + change) *
               select(euler_depth > zero, euler_depth / (start_depth + euler_depth), zero);
    Scalar* carry = fields.concentration_carry + at.cell;
    store(fields.concentration + now.write + at.cell,
          add_in_stage(now.pass, carry, [&]() SPATE_INLINE { return add_with_carry(start, change, carry); }));
  }

  Discharge<Real> discharge = tamed_discharge(at, flow, select(euler_depth > dry_depth, euler_depth, zero));
  if (constants.friction && any(euler_depth > dry_depth)) {
    const Method& method = constants.method;
    const Real safe_depth = max(euler_depth, dry_depth);
    const Real lagged = method.strang_splitting
                            ? discharge.size()
                            : get_discharge(at).size() * inverse_wet_depth(old_depth, dry_depth) * safe_depth;
    discharge = after_friction(discharge, lagged, friction_law(at.get(field::drag), safe_depth, constants),
                               Real(method.strang_splitting ? now.step / 2 : now.step), method.friction_solver);
  }
  if (averages) {
    discharge = {
        select(wet_depth > zero, half * (at_start(fields.discharge_x, field::discharge_x) + discharge.x), zero),
        select(wet_depth > zero, half * (at_start(fields.discharge_y, field::discharge_y) + discharge.y), zero)};
  }
  store_discharge(at, discharge, fields, now);
  if (ends_step(now.pass) && any(wet_depth > zero)) measure(at, wet_depth, discharge, fields, constants, now, report);
}

}  // namespace spate
