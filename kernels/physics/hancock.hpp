// Hancock's predictor: a cell's face states, half a time step on (van Leer 1984).
#pragma once

#include "physics/friction.hpp"
#include "physics/reconstruction.hpp"

namespace spate {

template <class Real>
struct Prediction {
  Sides<FaceState<Real>> faces;
  /// g h times the rise of the level across the cell: pressure and bed slope in one term, m3/s2.
  Real level_force_x, level_force_y;
};

/// The net rate at which a cell loses mass and momentum through its own two face states along one axis.
template <Number Real>
SPATE_HOST_DEVICE Column<Real> net_loss(const AxisFaces<Real>& faces, Real half_gravity) {
  const FaceState<Real>& low = faces.low;
  const FaceState<Real>& high = faces.high;
  const Real in = low.depth * low.normal_velocity;
  const Real out = high.depth * high.normal_velocity;
  return {out - in,
          mul_add(half_gravity * faces.level_rise, low.depth + high.depth,
                  out * high.normal_velocity - in * low.normal_velocity),
          out * high.tangent_velocity - in * low.tangent_velocity};
}

/// Velocities are advanced themselves: dividing by a new depth would blow up where a face runs dry.
template <Number Real>
SPATE_HOST_DEVICE FaceState<Real> evolve(const FaceState<Real>& face, Real inverse_depth, const Column<Real>& change,
                                         Real friction_factor) {
  const auto velocity = [&](Real old, Real discharge_change) {
    return mul_add(mul_add(-old, change.depth, discharge_change), inverse_depth, old) * friction_factor;
  };
  return {positive_part(face.depth + change.depth), velocity(face.normal_velocity, change.normal_discharge),
          velocity(face.tangent_velocity, change.tangent_discharge), face.bed_offset};
}

/// What the predictor needs of a cell apart from its slopes.
template <class Real>
struct CellTerms {
  Real inverse_depth;
  Real weight;      ///< of the depth gradient
  Real resistance;  ///< over half a step
};

/// `step` is dt in seconds, and `drag` g n^2.
template <Number Real>
SPATE_HOST_DEVICE CellTerms<Real> cell_terms(const Column<Real>& cell, Real drag, Real step,
                                             const Constants<ScalarOf<Real>>& constants) {
  const Real dry_depth(constants.dry_depth);
  const Real inverse_depth = inverse_wet_depth(cell.depth, dry_depth);
  const Real speed_squared =
      square(cell.normal_discharge * inverse_depth) + square(cell.tangent_discharge * inverse_depth);
  return {inverse_depth,
          depth_gradient_weight(
              mul_add(speed_squared, inverse_depth * Real(constants.froude_scale), Real(constants.froude_offset))),
          constants.friction ? Real(0.5) * step * drag * manning_depth_factor(max(cell.depth, dry_depth)) : Real(0)};
}

template <class Real>
struct HalfStep {
  Column<Real> change;  ///< seen along x
  Real friction_factor;
};

/// `cell` is seen along x, and `step_ratio` is dt / dx.
///
/// Friction acts here too: without it a thin sheet on a slope carries several times the right discharge.
template <Number Real>
SPATE_HOST_DEVICE HalfStep<Real> half_step(const Column<Real>& cell, const AxisFaces<Real>& x, const AxisFaces<Real>& y,
                                           Real resistance, Real step_ratio,
                                           const Constants<ScalarOf<Real>>& constants) {
  const Real half_gravity = Real(0.5) * Real(constants.gravity);
  const Column<Real> loss_x = net_loss(x, half_gravity);
  const Column<Real> loss_y = net_loss(y, half_gravity);
  const Real factor = Real(-0.5) * step_ratio;
  const Column<Real> change{factor * (loss_x.depth + loss_y.depth),
                            factor * (loss_x.normal_discharge + loss_y.tangent_discharge),
                            factor * (loss_x.tangent_discharge + loss_y.normal_discharge)};
  if (!constants.friction) return {change, Real(1)};
  return {change, implicit_friction_factor(cell.normal_discharge + change.normal_discharge,
                                           cell.tangent_discharge + change.tangent_discharge, resistance)};
}

/// Pressure and the centred bed slope together.
template <Number Real>
SPATE_HOST_DEVICE Real level_force(Real level_rise, const FaceState<Real>& low, const FaceState<Real>& high,
                                   Real gravity) {
  return Real(0.5) * gravity * level_rise * (low.depth + high.depth);
}

/// What the divergence form of the bed slope (Valiani and Begnudelli 2006) adds to that. It takes the difference of
/// g h^2 / 2 between the faces under the cell's own flat level, so it weights the bed's rise with another mean depth.
template <Number Real>
SPATE_HOST_DEVICE Real divergence_form_excess(const Stencil<Real>& cells, const AxisFaces<Real>& faces, Real gravity) {
  const Real bend = cells.bed_rise_high - cells.bed_rise_low;
  const Real mean_face_bed = Real(0.25) * bend + Real(0.5) * (faces.low.bed_offset + faces.high.bed_offset);
  const Real bed_rise = faces.level_rise - (faces.high.depth - faces.low.depth);
  const Real excess = (cells.centre.depth - mean_face_bed) - Real(0.5) * (faces.low.depth + faces.high.depth);
  // Beyond that bend the cell's bed is a plane, on which the two forms agree.
  return select(abs(bend) <= cells.centre.depth, gravity * bed_rise * excess, Real(0));
}

template <Number Real>
SPATE_HOST_DEVICE Prediction<Real> predict(const AxisFaces<Real>& x, const AxisFaces<Real>& y,
                                           const HalfStep<Real>& half, Real gravity) {
  const Column<Real>& change_x = half.change;
  const Column<Real> change_y{change_x.depth, change_x.tangent_discharge, change_x.normal_discharge};
  const Real kept = half.friction_factor;
  const Sides<FaceState<Real>> faces{
      evolve(x.low, x.low_inverse_depth, change_x, kept), evolve(x.high, x.high_inverse_depth, change_x, kept),
      evolve(y.low, y.low_inverse_depth, change_y, kept), evolve(y.high, y.high_inverse_depth, change_y, kept)};
  return {faces, level_force(x.level_rise, faces.west, faces.east, gravity),
          level_force(y.level_rise, faces.north, faces.south, gravity)};
}

}  // namespace spate
