// The last stage of a pass: the new state, its maxima and its signal speed.
#pragma once

#include "step/general_update.hpp"
#include "step/subgrid.hpp"

namespace spate {

/// A cell's new state before friction. A dry cell's is all zero here.
template <class Real>
struct Transported {
  Real depth;
  Discharge<Real> discharge;
};

/// Friction and measuring on sub-grid terrain. `moved(at)` is a Transported.
template <class Cells, class Moved, class Scalar, class Report>
SPATE_HOST_DEVICE void finish_subgrid_update(const Cells& cells, const Moved& moved, const Fields<Scalar>& fields,
                                             const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                             const Report& report) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  struct Settled {
    Real stage, flow_depth, wet_share, resistance;
  };
  const auto settled = cells.map([&](const At& at) SPATE_INLINE {
    const Terraces<Real> ground = load_terraces<Real>(fields.subgrid.cell, at.cell);
    const Real stage = stage_of(ground, moved(at).depth);
    track_terrace_arrivals(fields.maxima, at.cell, ground, stage, constants, now);
    const WetPart<Real> wet = wet_part(ground, stage);
    return Settled{stage, flow_depth(wet), wet.share,
                   subgrid_resistance(ground, moved(at).depth, stage, fields.subgrid, at.cell, constants)};
  });
  const auto kept = cells.map([&](const At& at) SPATE_INLINE {
    return implicit_friction_factor(moved(at).discharge.x, moved(at).discharge.y,
                                    Real(now.step) * settled(at).resistance);
  });
  const auto in_deepest =
      cells.map([&](const At& at) SPATE_INLINE { return speed_ratio(settled(at).stage, settled(at).flow_depth); });
  cells.each([&](const At& at) SPATE_INLINE {
    const Discharge<Real> discharge{moved(at).discharge.x * kept(at), moved(at).discharge.y * kept(at)};
    store_discharge(at, discharge, fields, now);
    const Real inverse_depth = Real(1) / max(moved(at).depth, Real(constants.dry_depth));
    const Real velocity_x = discharge.x * inverse_depth;
    const Real velocity_y = discharge.y * inverse_depth;
    measure_flow(
        at, settled(at).stage, (square(velocity_x) + square(velocity_y)) * square(in_deepest(at)),
        signal_speed_squared(pacing_depth(settled(at).flow_depth, settled(at).wet_share,
                                          square(velocity_x) + square(velocity_y), Real(constants.gravity)),
                             velocity_x, velocity_y, fall_to_neighbours(at, field::stage), Real(constants.gravity)),
        fields, constants, now, report);
  });
}

/// The default method's, in passes that are short enough for the CPU to overlap.
template <Kernel kernel, class Cells, class Scalar, class Report>
SPATE_HOST_DEVICE void default_update(Cells cells, const Fields<Scalar>& fields, const Constants<Scalar>& constants,
                                      const StepNow<Scalar>& now, const Report& report) {
  using At = typename Cells::At;
  using Real = RealOf<At>;

  const auto transport = [&](const At& at, const Sides<FaceFlux<Real>>& fluxes) SPATE_INLINE {
    const Exchange<Real> flow = exchange<kernel>(at, fluxes, constants, now);
    const Real depth = store_depth(at, add_depth(at.get(field::depth), flow.gain, fields, at.cell), flow, fields,
                                   constants, now, report);
    if (carries_solute<kernel>(constants)) {
      store(fields.concentration + now.write + at.cell,
            add_with_carry(at.get(field::concentration), solute_change(at, flow.moved),
                           fields.concentration_carry + at.cell));
    }
    return Transported<Real>{depth, tamed_discharge(at, flow, depth)};
  };
  const auto moved = cells.map([&](const At& at) SPATE_INLINE {
    if (takes_shortcuts<At> && needs_no_correction<kernel>(at, constants)) [[likely]]
      return transport(at, whole_fluxes(at));
    return transport(at, corrected_fluxes<kernel>(at, constants));
  });
  const auto has_water = [&](const At& at) SPATE_INLINE {
    if (any(moved(at).depth > Real(0))) return true;
    store_discharge(at, {Real(0), Real(0)}, fields, now);
    return false;
  };
  if (!cells.keep_if(has_water)) return;
  if (kernel == Kernel::subgrid) return finish_subgrid_update(cells, moved, fields, constants, now, report);

  const auto kept = cells.map([&](const At& at) SPATE_INLINE {
    if (!constants.friction) return Real(1);
    const Real resistance =
        Real(now.step) * at.get(field::drag) * manning_depth_factor(max(moved(at).depth, Real(constants.dry_depth)));
    return implicit_friction_factor(moved(at).discharge.x, moved(at).discharge.y, resistance);
  });
  cells.each([&](const At& at) SPATE_INLINE {
    const Discharge<Real> discharge{moved(at).discharge.x * kept(at), moved(at).discharge.y * kept(at)};
    store_discharge(at, discharge, fields, now);
    measure(at, moved(at).depth, discharge, fields, constants, now, report);
  });
}

/// Writes the cells' new state, at the grid index `at.cell`. `report(at, speed)` gets their squared signal speeds.
template <Kernel kernel, class Cells, class Scalar, class Report>
SPATE_HOST_DEVICE void update_stage(Cells cells, const Fields<Scalar>& fields, const Constants<Scalar>& constants,
                                    const StepNow<Scalar>& now, const Report& report) {
  if constexpr (kernel == Kernel::general) {
    cells.each([&](const typename Cells::At& at) SPATE_INLINE { general_update(at, fields, constants, now, report); });
  } else {
    default_update<kernel>(cells, fields, constants, now, report);
  }
}

}  // namespace spate
