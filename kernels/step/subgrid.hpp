// The stages of a step on sub-grid terrain, where they differ from those on flat cells: MUSCL-Hancock in the level and
// the velocity.
#pragma once

#include "physics/hancock.hpp"
#include "physics/rest.hpp"
#include "step/maxima.hpp"
#include "step/workspace.hpp"

namespace spate {

/// g n^2 times the factor for the depth.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE Real subgrid_resistance(Terraces<Real> ground, Real depth, Real stage,
                                          const SubgridGround<Scalar*>& fields, std::int64_t cell,
                                          const Constants<Scalar>& constants) {
  if (!constants.friction) return Real(0);
  const bool varies = fields.smoothness[0] != nullptr;
  if (varies)
    for_terraces([&](int index) SPATE_INLINE { ground.shares[index] = load<Real>(fields.smoothness[index] + cell); });
  return Real(varies ? constants.gravity : constants.drag) * conveyance_factor(depth, wet_part(ground, stage));
}

template <Cursor At, class Scalar>
SPATE_HOST_DEVICE void gather_subgrid(const At& at, const SubgridGround<Scalar*>& fields,
                                      const Constants<Scalar>& constants, std::int64_t cell) {
  using Real = RealOf<At>;
  const auto copy = [&](Side side, const Terraces<Scalar*>& face, const Scalar* slant) SPATE_INLINE {
    for_terraces([&](int index) SPATE_INLINE {
      at.set(field::terraces(side) + index, load<Real>(face.heights[index] + cell));
      at.set(field::terraces(side) + terrace_count + index, load<Real>(face.shares[index] + cell));
    });
    at.set(field::terraces(side) + 2 * terrace_count, load<Real>(slant + cell));
  };
  copy(Side::east, fields.east, fields.east_slant);
  copy(Side::south, fields.south, fields.south_slant);

  const Real depth = at.get(field::depth);
  const Real inverse_depth = inverse_wet_depth(depth, Real(constants.dry_depth));
  at.set(field::velocity_x, at.get(field::discharge_x) * inverse_depth);
  at.set(field::velocity_y, at.get(field::discharge_y) * inverse_depth);
  if (!any(depth > Real(0))) {
    at.set(field::stage, Real(0));
    at.set(field::drag, Real(0));
    return at.set(field::wet_share, load<Real>(fields.cell.shares[0] + cell));
  }
  const Terraces<Real> ground = load_terraces<Real>(fields.cell, cell);
  const Real stage = stage_of(ground, depth);
  at.set(field::stage, stage);
  at.set(field::drag, subgrid_resistance(ground, depth, stage, fields, cell, constants));
  at.set(field::wet_share, max(wet_part(ground, stage).share, ground.shares[0]));
}

/// A face's terraces are kept with the cell on its low side, above that cell's bed.
template <Cursor At>
SPATE_HOST_DEVICE Terraces<RealOf<At>> get_terraces(const At& at, Side side) {
  const int first = field::terraces(is_high(side) ? side : opposite(side));
  const int dx = is_high(side) ? 0 : column_step(side);
  const int dy = is_high(side) ? 0 : row_step(side);
  Terraces<RealOf<At>> ground;
  for_terraces([&](int index) SPATE_INLINE {
    ground.heights[index] = at.get(first + index, dx, dy);
    ground.shares[index] = at.get(first + terrace_count + index, dx, dy);
  });
  return ground;
}

/// Along one axis, from a cell's centre to its high face.
template <class Real>
struct SubgridSlopes {
  Real level, normal, tangent;
  Real outflow;  ///< through the two faces, net
  Real area;     ///< their sum
};

/// There are slopes only where the water goes on through both faces, and over no weir.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE SubgridSlopes<RealOf<At>> subgrid_slopes(const At& at, Side low, const Constants<Scalar>& constants) {
  using Real = RealOf<At>;
  const Side high = opposite(low);
  const Real stage = at.get(field::stage);
  const Real bed_rise = at.get(field::bed) - get_beside(at, field::bed, low);
  const Real rise_low = (stage - get_beside(at, field::stage, low)) + bed_rise;
  const Real rise_high =
      (get_beside(at, field::stage, high) - stage) + (get_beside(at, field::bed, high) - at.get(field::bed));
  const Terraces<Real> low_face = get_terraces(at, low);
  const Terraces<Real> high_face = get_terraces(at, high);
  const Real over_low = (stage + bed_rise) - low_face.heights[0];
  const Real over_high = stage - high_face.heights[0];
  const int slant = field::terraces(high) + 2 * terrace_count;
  const auto sloped = min(min(get_beside(at, field::depth, low), get_beside(at, field::depth, high)),
                          at.get(field::depth)) > Real(constants.dry_depth) &&
                      min(over_low + positive_part(-rise_low), over_high + positive_part(rise_high)) > Real(0) &&
                      min(at.get(slant), get_beside(at, slant, low)) > Real(under_crest / 2);
  const auto slope = [&](Real to_centre, Real to_high) SPATE_INLINE {
    return select(sloped, half_slope(constants.limiter, to_centre, to_high), Real(0));
  };
  const auto slope_of = [&](int field) SPATE_INLINE {
    return slope(at.get(field) - get_beside(at, field, low), get_beside(at, field, high) - at.get(field));
  };

  // The face that leads downhill must stay wet, or the water behind it would speed up for ever.
  const Real level =
      clamp(slope(rise_low, rise_high), Real(-0.75) * positive_part(over_high), Real(0.75) * positive_part(over_low));
  const int normal_field = low == Side::west ? field::velocity_x : field::velocity_y;
  const Real normal = slope_of(normal_field);
  const Real low_area = wet_part(low_face, (stage - level) + bed_rise).depth;
  const Real high_area = wet_part(high_face, stage + level).depth;
  return {level, normal, slope_of(low == Side::west ? field::velocity_y : field::velocity_x),
          high_area * (at.get(normal_field) + normal) - low_area * (at.get(normal_field) - normal),
          low_area + high_area};
}

/// Without `knows_faces`, as on an open boundary, the level stays as it is for the half step.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE Prediction<RealOf<At>> subgrid_prediction(const At& at, const SubgridSlopes<RealOf<At>>& x,
                                                            const SubgridSlopes<RealOf<At>>& y,
                                                            const Constants<Scalar>& constants,
                                                            const StepNow<Scalar>& now, bool knows_faces = true) {
  using Real = RealOf<At>;
  const Real zero(0);
  const Real ratio(now.step_ratio);
  const Real gravity(constants.gravity);
  const Real depth = at.get(field::depth);
  const Real gain = Real(knows_faces ? -0.5 : 0) * ratio * (x.outflow + y.outflow);
  const Real face_width = Real(0.25) * (x.area + y.area) / max(at.get(field::stage), tiny<Real>());
  const Real stage = at.get(field::stage) + gain / max(max(at.get(field::wet_share), face_width), tiny<Real>());

  const Real east = at.get(field::velocity_x);
  const Real south = at.get(field::velocity_y);
  const Real free_east = east - ratio * (mul_add(gravity, x.level, east * x.normal) + south * y.tangent);
  const Real free_south = south - ratio * (mul_add(gravity, y.level, south * y.normal) + east * x.tangent);
  const Real kept = implicit_friction_factor(free_east, free_south, Real(now.step / 2) * at.get(field::drag) * depth);
  const auto face = [&](const SubgridSlopes<Real>& axis, Real side, Real normal, Real tangent) SPATE_INLINE {
    return FaceState<Real>{stage + side * axis.level, kept * (normal + side * axis.normal),
                           kept * (tangent + side * axis.tangent), zero};
  };
  const Real weight = (gravity + gravity) * positive_part(depth + gain);
  return {{face(x, Real(-1), free_east, free_south), face(x, Real(1), free_east, free_south),
           face(y, Real(-1), free_south, free_east), face(y, Real(1), free_south, free_east)},
          weight * x.level,
          weight * y.level};
}

/// Through the east or south face.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE FaceFlux<RealOf<At>> subgrid_flux(const At& at, Side side, const Constants<Scalar>& constants,
                                                    const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  FaceState<Real> high = get_face(at, opposite(side), column_step(side), row_step(side));
  high.depth = high.depth + (get_beside(at, field::bed, side) - at.get(field::bed));
  return terraced_flux(get_terraces(at, side), at.get(field::terraces(side) + 2 * terrace_count), get_face(at, side),
                       high, min(at.get(field::wet_share), get_beside(at, field::wet_share, side)),
                       Real(now.stable_ratio), Real(constants.gravity));
}

/// Before the maximum stage is raised.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE void track_terrace_arrivals(const Maxima<Scalar>& maxima, std::int64_t cell,
                                              const Terraces<Real>& ground, Real stage,
                                              const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  const Real highest = load<Real>(maxima.depth + cell);
  for_terraces([&](int index) SPATE_INLINE {
    if (index == 0) return;
    const Real needed = ground.heights[index] + Real(constants.arrival_depth);
    const auto arrives = stage >= needed && highest < needed;
    Scalar* time = maxima.terrace_arrival[index - 1] + cell;
    if (any(arrives)) store(time, select(arrives, Real(now.end_time), load<Real>(time)));
  });
}

}  // namespace spate
