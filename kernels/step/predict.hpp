// The stage that gives each cell its four face states.
#pragma once

#include "physics/hancock.hpp"
#include "physics/linear_reconstruction.hpp"
#include "step/passes.hpp"
#include "step/subgrid.hpp"

namespace spate {

/// The stencil from a cell's side `low` to the opposite one.
template <Cursor At>
SPATE_HOST_DEVICE Stencil<RealOf<At>> get_stencil(const At& at, Side low) {
  const int dx = -column_step(low);
  const int dy = -row_step(low);
  const int normal = low == Side::west ? field::discharge_x : field::discharge_y;
  const int tangent = low == Side::west ? field::discharge_y : field::discharge_x;
  return {{at.get(field::depth, -dx, -dy), at.get(normal, -dx, -dy), at.get(tangent, -dx, -dy)},
          {at.get(field::depth), at.get(normal), at.get(tangent)},
          {at.get(field::depth, dx, dy), at.get(normal, dx, dy), at.get(tangent, dx, dy)},
          at.get(field::bed) - at.get(field::bed, -dx, -dy),
          at.get(field::bed, dx, dy) - at.get(field::bed)};
}

template <Cursor At>
SPATE_HOST_DEVICE void set_prediction(const At& at, const Prediction<RealOf<At>>& prediction, RealOf<At> dry_depth) {
  using Real = RealOf<At>;
  set_face(at, Side::west, prediction.faces.west);
  set_face(at, Side::east, prediction.faces.east);
  set_face(at, Side::north, prediction.faces.north);
  set_face(at, Side::south, prediction.faces.south);
  const auto wet = at.get(field::depth) > dry_depth;
  at.set(field::level_force_x, select(wet, prediction.level_force_x, Real(0)));
  at.set(field::level_force_y, select(wet, prediction.level_force_y, Real(0)));
}

/// The schemes with no predictor. The pre-balanced one keeps the level's rise in the place of its force, since it
/// weights that with the depths of the Riemann states.
template <Number Real>
SPATE_HOST_DEVICE Prediction<Real> without_predictor(const Stencil<Real>& along_x, const Stencil<Real>& along_y,
                                                     const Constants<ScalarOf<Real>>& constants) {
  const AxisFaces<Real> x = reconstruct_linear(along_x, constants);
  const AxisFaces<Real> y = reconstruct_linear(along_y, constants);
  const auto force = [&](const AxisFaces<Real>& faces) SPATE_INLINE {
    return constants.method.scheme == Scheme::prebalanced
               ? faces.level_rise
               : level_force(faces.level_rise, faces.low, faces.high, Real(constants.gravity));
  };
  return {{x.low, x.high, y.low, y.high}, force(x), force(y)};
}

/// Hands `finish` each cursor with its prediction. `stencil` is get_stencil or stands in for it.
template <Kernel kernel, class Cells, class Scalar, class GetStencil, class Finish>
SPATE_HOST_DEVICE void predict_cells(const Cells& cells, const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                     const GetStencil& stencil, const Finish& finish) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  constexpr bool general = kernel == Kernel::general;
  if (general && constants.method.scheme != Scheme::wsdgm) {
    return cells.each([&](const At& at) SPATE_INLINE {
      finish(at, without_predictor(stencil(at, Side::west), stencil(at, Side::north), constants));
    });
  }
  const auto column = [](const At& at) SPATE_INLINE {
    return Column<Real>{at.get(field::depth), at.get(field::discharge_x), at.get(field::discharge_y)};
  };
  const auto terms = cells.map([&](const At& at) SPATE_INLINE {
    CellTerms<Real> found = cell_terms(column(at), at.get(field::drag), Real(now.step), constants);
    if (general && constants.friction) {
      const FrictionLaw<Real> law =
          friction_law(at.get(field::drag), max(at.get(field::depth), Real(constants.dry_depth)), constants);
      found.resistance =
          Real(constants.method.strang_splitting ? 0 : now.step / 2) * law.eased(get_discharge(at).size());
    }
    return found;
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
  cells.each([&](const At& at) SPATE_INLINE {
    const Real gravity(constants.gravity);
    Prediction<Real> prediction = predict(x(at), y(at), half(at), gravity);
    if (general && constants.method.divergence_slope) {
      prediction.level_force_x =
          prediction.level_force_x + divergence_form_excess(stencil(at, Side::west), x(at), gravity);
      prediction.level_force_y =
          prediction.level_force_y + divergence_form_excess(stencil(at, Side::north), y(at), gravity);
    }
    finish(at, prediction);
  });
}

template <Kernel kernel, class Cells, class Scalar>
SPATE_HOST_DEVICE void predict_stage(Cells cells, const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  const Real dry_depth(constants.dry_depth);
  const auto has_open_face = [&](const At& at) SPATE_INLINE {
    Real deepest = at.get(field::depth);
    if (!any(deepest > dry_depth)) {
      at.set(field::level_force_x, Real(0));
      at.set(field::level_force_y, Real(0));
      const Sides<Real> depths = get_around(at, field::depth);
      deepest = max(max(depths.west, depths.east), max(depths.north, depths.south));
    }
    return any(deepest > dry_depth);
  };
  if (!cells.keep_if(has_open_face)) return;
  const auto finish = [&](const At& at, const Prediction<Real>& prediction)
                          SPATE_INLINE { set_prediction(at, prediction, dry_depth); };
  if constexpr (kernel == Kernel::subgrid) {
    const auto x = cells.map([&](const At& at) SPATE_INLINE { return subgrid_slopes(at, Side::west, constants); });
    const auto y = cells.map([&](const At& at) SPATE_INLINE { return subgrid_slopes(at, Side::north, constants); });
    cells.each([&](const At& at) SPATE_INLINE { finish(at, subgrid_prediction(at, x(at), y(at), constants, now)); });
  } else {
    predict_cells<kernel>(
        cells, constants, now, [](const At& at, Side low) SPATE_INLINE { return get_stencil(at, low); }, finish);
  }
}

}  // namespace spate
