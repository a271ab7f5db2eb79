// The stages of a step before the update, for one cell or one batch of cells.
//
// A branch on any() or all() only saves work: each cell's result is the same whichever way its neighbours in the
// batch send it. Results therefore do not depend on vector width, threads or back end.
#pragma once

#include "physics/face.hpp"
#include "physics/hancock.hpp"
#include "physics/solute.hpp"
#include "step/passes.hpp"
#include "step/step_data.hpp"
#include "step/workspace.hpp"

namespace spate {

/// Copies the cells from index `cell` on into the workspace.
template <bool solute, class At, class Scalar>
SPATE_HOST_DEVICE void gather_stage(const At& at, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                    std::int64_t cell) {
  using Real = RealOf<At>;
  at.set(plane::depth, load<Real>(data.depth + now.read + cell));
  at.set(plane::discharge_x, load<Real>(data.discharge_x + now.read + cell));
  at.set(plane::discharge_y, load<Real>(data.discharge_y + now.read + cell));
  at.set(plane::bed, load<Real>(data.bed + cell));
  at.set(plane::drag, data.drag != nullptr ? load<Real>(data.drag + cell) : Real(data.constants.drag));
  if constexpr (solute) at.set(plane::concentration, load<Real>(data.concentration + now.read + cell));
}

/// The stencil from a cell's side `low` to the opposite one.
template <class At>
SPATE_HOST_DEVICE Stencil<RealOf<At>> get_stencil(const At& at, Side low) {
  const int dx = -column_step(low);
  const int dy = -row_step(low);
  const int normal = low == Side::west ? plane::discharge_x : plane::discharge_y;
  const int tangent = low == Side::west ? plane::discharge_y : plane::discharge_x;
  return {{at.get(plane::depth, -dx, -dy), at.get(normal, -dx, -dy), at.get(tangent, -dx, -dy)},
          {at.get(plane::depth), at.get(normal), at.get(tangent)},
          {at.get(plane::depth, dx, dy), at.get(normal, dx, dy), at.get(tangent, dx, dy)},
          at.get(plane::bed) - at.get(plane::bed, -dx, -dy),
          at.get(plane::bed, dx, dy) - at.get(plane::bed)};
}

template <class At>
SPATE_HOST_DEVICE void set_prediction(const At& at, const Prediction<RealOf<At>>& prediction, RealOf<At> dry_depth) {
  using Real = RealOf<At>;
  set_face(at, Side::west, prediction.faces.west);
  set_face(at, Side::east, prediction.faces.east);
  set_face(at, Side::north, prediction.faces.north);
  set_face(at, Side::south, prediction.faces.south);
  const auto wet = at.get(plane::depth) > dry_depth;
  at.set(plane::level_force_x, select(wet, prediction.level_force_x, Real(0)));
  at.set(plane::level_force_y, select(wet, prediction.level_force_y, Real(0)));
}

/// Hands `finish` each cursor with its prediction. `stencil` is get_stencil or stands in for it.
template <class Cells, class Scalar, class GetStencil, class Finish>
SPATE_HOST_DEVICE void predict_cells(const Cells& cells, const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                     const GetStencil& stencil, const Finish& finish) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  const auto column = [](const At& at) SPATE_INLINE {
    return Column<Real>{at.get(plane::depth), at.get(plane::discharge_x), at.get(plane::discharge_y)};
  };
  const auto terms = cells.map([&](const At& at) SPATE_INLINE {
    return cell_terms(column(at), at.get(plane::drag), Real(now.step), constants);
  });
  const auto x = cells.map([&](const At& at) SPATE_INLINE {
    return reconstruct(stencil(at, Side::west), terms(at).weight, terms(at).inverse_depth, constants);
  });
  const auto y = cells.map([&](const At& at) SPATE_INLINE {
    return reconstruct(stencil(at, Side::north), terms(at).weight, terms(at).inverse_depth, constants);
  });
  const auto half = cells.map([&](const At& at) SPATE_INLINE {
    return half_step(column(at), x(at), y(at), terms(at).resistance, Real(now.step_ratio), constants);
  });
  cells.each([&](const At& at) SPATE_INLINE { finish(at, predict(x(at), y(at), half(at), Real(constants.gravity))); });
}

template <class Cells, class Scalar>
SPATE_HOST_DEVICE void predict_stage(Cells cells, const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  const Real dry_depth(constants.dry_depth);
  const auto has_open_face = [&](const At& at) SPATE_INLINE {
    if (any(at.get(plane::depth) > dry_depth)) return true;
    at.set(plane::level_force_x, Real(0));
    at.set(plane::level_force_y, Real(0));
    const Sides<Real> depths = get_around(at, plane::depth);
    return any(max(max(depths.west, depths.east), max(depths.north, depths.south)) > dry_depth);
  };
  if (!cells.keep_if(has_open_face)) return;
  predict_cells(
      cells, constants, now, [](const At& at, Side low) SPATE_INLINE { return get_stencil(at, low); },
      [&](const At& at, const Prediction<Real>& prediction)
          SPATE_INLINE { set_prediction(at, prediction, dry_depth); });
}

/// The flux through the east or south face. Between two dry cells there is none.
template <class At, class Scalar>
SPATE_HOST_DEVICE void flux_stage(const At& at, Side side, const Constants<Scalar>& constants) {
  using Real = RealOf<At>;
  const auto open = max(at.get(plane::depth), get_beside(at, plane::depth, side)) > Real(constants.dry_depth);
  const Real zero(0);
  FaceFlux<Real> flux{zero, zero, zero, zero};
  if (any(open)) {
    flux = face_flux(get_face(at, side), get_face(at, opposite(side), column_step(side), row_step(side)),
                     Real(constants.gravity));
    if (!all(open)) {
      flux = {select(open, flux.mass, zero), select(open, flux.momentum_of_low, zero),
              select(open, flux.momentum_of_high, zero), select(open, flux.tangent_momentum, zero)};
    }
  }
  set_flux(at, side, flux);
}

/// What a cell can give: its drain factor, and the concentration of what leaves it.
template <bool solute, class At, class Scalar>
SPATE_HOST_DEVICE void drain_stage(const At& at, const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const Real ratio(now.step_ratio);
  const Real depth = at.get(plane::depth);
  const Sides<Real> out = outgoing(for_sides([&](Side side) { return get_mass_flux(at, side); }));
  const Real factor = drain_factor(depth, ratio * sum(out));
  at.set(plane::drain_factor, factor);

  if constexpr (solute) {
    const Real dry_depth(constants.dry_depth);
    const Real concentration = at.get(plane::concentration);
    const Sides<Real> excess = for_sides([&](Side side) {
      return select(min(depth, get_beside(at, plane::depth, side)) > dry_depth,
                    get_beside(at, plane::concentration, side) - concentration, Real(0));
    });
    const Real open = ratio * factor;
    const Real to_courant = ratio * inverse_wet_depth(depth, dry_depth);
    const Sides<Real> faces = face_concentrations<Real>(
        concentration, excess, depth, {open * out.west, open * out.east, open * out.north, open * out.south},
        to_courant * at.get(plane::discharge_x), to_courant * at.get(plane::discharge_y), constants.limiter);
    at.set(plane::face_concentration(Side::west), faces.west);
    at.set(plane::face_concentration(Side::east), faces.east);
    at.set(plane::face_concentration(Side::north), faces.north);
    at.set(plane::face_concentration(Side::south), faces.south);
  }
}

/// Of the cell's own value and that beyond `side`, the one on the side that the water comes from.
template <class Real>
SPATE_HOST_DEVICE Real from_upstream(Side side, Real mass_flux, Real own, Real beyond, Real without_flow) {
  return is_high(side) ? of_donor(mass_flux, own, beyond, without_flow)
                       : of_donor(mass_flux, beyond, own, without_flow);
}

/// The share of the step for which a face is open. After the drain stage.
template <class At>
SPATE_HOST_DEVICE RealOf<At> open_share(const At& at, Side side) {
  return from_upstream(side, get_mass_flux(at, side), at.get(plane::drain_factor),
                       get_beside(at, plane::drain_factor, side), RealOf<At>(1));
}

/// The concentration of the water that crosses a face. After the drain stage.
template <class At>
SPATE_HOST_DEVICE RealOf<At> carried_concentration(const At& at, Side side) {
  return from_upstream(side, get_mass_flux(at, side), at.get(plane::face_concentration(side)),
                       get_beside(at, plane::face_concentration(opposite(side)), side), RealOf<At>(0));
}

}  // namespace spate
