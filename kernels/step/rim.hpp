// Open boundaries. The stages treat every face of the rim as a wall; after each stage these functions redo the few
// cells and faces where it is not, so that boundaries cost the other cells nothing.
#pragma once

#include "physics/boundary.hpp"
#include "step/fluxes.hpp"
#include "step/predict.hpp"

namespace spate {

SPATE_HOST_DEVICE int boundary_at(const RimCell& cell, Side side) { return cell.boundary[static_cast<int>(side)]; }

/// A discharge is shared out like uniform flow under a level surface: as depth to the power 3/2.
SPATE_HOST_DEVICE double inflow_weight(double section_level, double bed) {
  const double depth = positive_part(section_level - bed);
  return depth * sqrt(depth);
}

/// Beyond an open face the water is the cell's own, and the bed goes on at its slope.
template <class At>
SPATE_HOST_DEVICE Stencil<RealOf<At>> rim_stencil(const At& at, const RimCell& cell, Side low) {
  using Real = RealOf<At>;
  Stencil<Real> cells = get_stencil(at, low);
  const Real from_low = cells.bed_rise_low;
  const Real from_high = cells.bed_rise_high;
  const auto continued = [](Real rise) { return abs(rise) < Real(least_wall) ? rise : Real(0); };
  if (boundary_at(cell, low) != no_boundary) {
    cells.low = cells.centre;
    cells.bed_rise_low = continued(from_high);
  }
  if (boundary_at(cell, opposite(low)) != no_boundary) {
    cells.high = cells.centre;
    cells.bed_rise_high = continued(from_low);
  }
  return cells;
}

template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE Prediction<Scalar> rim_prediction(const At& at, const RimCell& cell, const StepData<Scalar>& data,
                                                    const StepNow<Scalar>& now) {
  Prediction<Scalar> result{};
  predict_cells<kernel>(
      OneCell<At>{at}, data.constants, now,
      [&](const At& /*at*/, Side low) SPATE_INLINE { return rim_stencil(at, cell, low); },
      [&](const At& /*at*/, const Prediction<Scalar>& prediction) SPATE_INLINE { result = prediction; });
  return result;
}

/// After the predict stage.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void predict_rim(const At& at, const RimCell& cell, const StepData<Scalar>& data,
                                   const StepNow<Scalar>& now) {
  set_prediction(at, rim_prediction<kernel>(at, cell, data, now), data.constants.dry_depth);
}

/// `inner` and the result are positive outwards. `face_rise` is the face's bed above the cell's.
template <class At, class Scalar>
SPATE_HOST_DEVICE FaceFlux<Scalar> outward_flux(const At& at, const FaceState<Scalar>& inner, Scalar face_rise,
                                                int boundary, const StepData<Scalar>& data) {
  const BoundaryNow& values = data.boundaries_now[boundary];
  const BoundaryType type = data.boundaries[boundary].type;
  const Scalar gravity = data.constants.gravity;
  const double bed = at.get(plane::bed);
  const bool wet = at.get(plane::depth) > data.constants.dry_depth;
  if (type == BoundaryType::discharge) {
    return inflow_flux(inner, Scalar(values.value * inflow_weight(values.section_level, bed)),
                       Scalar(values.inflow_depth), gravity);
  }
  if (type == BoundaryType::open) return open_flux(inner, gravity);
  if (type == BoundaryType::normal_depth) {
    return wet ? normal_depth_flux(inner, Scalar(values.value), at.get(plane::drag), data.constants)
               : FaceFlux<Scalar>{};
  }
  // A dry cell floods only once the level outside tops its centre.
  const double face_bed = bed + (wet ? face_rise : positive_part(face_rise));
  const auto depth = Scalar(type == BoundaryType::level ? positive_part(values.value - face_bed) : values.value);
  if (!wet && depth <= data.constants.dry_depth) return {0, 0, 0, 0};
  return held_depth_flux(inner, depth, gravity);
}

/// After the flux stage, which has overwritten the cell's face states: they are predicted once more.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void flux_rim(const At& at, const RimCell& cell, const StepData<Scalar>& data,
                                const StepNow<Scalar>& now) {
  const Sides<FaceState<Scalar>> faces = rim_prediction<kernel>(at, cell, data, now).faces;
  const auto redo = [&](Side side, FaceState<Scalar> inner) {
    const int boundary = boundary_at(cell, side);
    if (boundary == no_boundary) return;
    const Scalar outwards = is_high(side) ? 1 : -1;
    const Stencil<Scalar> cells = rim_stencil(at, cell, is_high(side) ? opposite(side) : side);
    const Scalar face_rise =
        inner.bed_offset + Scalar(0.5) * (is_high(side) ? cells.bed_rise_high : -cells.bed_rise_low);
    inner.normal_velocity *= outwards;
    const FaceFlux<Scalar> flux = outward_flux(at, inner, face_rise, boundary, data);
    const bool prebalanced = kernel == Kernel::general && data.constants.method.scheme == Scheme::prebalanced;
    const Scalar momentum = prebalanced
                                ? flux.momentum_of_low + prebalanced_push(at, side, inner.depth, data.constants.gravity)
                                : flux.momentum_of_low;
    set_flux(at, side, {outwards * flux.mass, momentum, momentum, outwards * flux.tangent_momentum});
  };
  redo(Side::west, faces.west);
  redo(Side::east, faces.east);
  redo(Side::north, faces.north);
  redo(Side::south, faces.south);
}

/// After the drain stage: beyond an open face there is water without end, with the boundary's concentration.
template <Kernel kernel, class At, class Scalar>
SPATE_HOST_DEVICE void drain_rim(const At& at, const RimCell& cell, const StepData<Scalar>& data) {
  for (int index = 0; index < side_count; ++index) {
    const int boundary = cell.boundary[index];
    if (boundary == no_boundary) continue;
    const auto side = static_cast<Side>(index);
    at.set(plane::drain_factor, Scalar(1), column_step(side), row_step(side));
    if (carries_solute<kernel>(data.constants)) {
      at.set(plane::face_concentration(opposite(side)), Scalar(data.boundaries_now[boundary].concentration),
             column_step(side), row_step(side));
    }
  }
}

}  // namespace spate
