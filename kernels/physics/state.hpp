// The values that pass between formulas. Along an axis, "low" is towards the smaller index and "high" the larger;
// "normal" is along the axis and "tangent" across it.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// A cell's means, seen along one axis. Discharges are per unit width, in m2/s.
template <class Real>
struct Column {
  Real depth;
  Real normal_discharge;
  Real tangent_discharge;
};

/// A cell and its two neighbours along one axis. The bed appears only as differences, so altitude costs no precision.
template <class Real>
struct Stencil {
  Column<Real> low, centre, high;
  Real bed_rise_low;   ///< from the low neighbour to the cell, m
  Real bed_rise_high;  ///< from the cell to the high neighbour, m
};

/// The water on one side of a face.
template <class Real>
struct FaceState {
  Real depth;
  Real normal_velocity;
  Real tangent_velocity;
  Real bed_offset;  ///< the bed on this side, above the mean of the two cells that share the face, m
};

/// What crosses a face towards its high side, per unit width and time.
///
/// Each cell's momentum flux leaves out the hydrostatic pressure on its own side of the face. That pressure and the
/// bed slope are one term, g h times the rise of the level across the cell, which is exactly zero in still water.
template <class Real>
struct FaceFlux {
  Real mass;
  Real momentum_of_low;   ///< normal momentum, as the low cell sees it
  Real momentum_of_high;  ///< normal momentum, as the high cell sees it
  Real tangent_momentum;
};

template <class Mask, class Real>
SPATE_HOST_DEVICE FaceFlux<Real> select(Mask mask, const FaceFlux<Real>& a, const FaceFlux<Real>& b) {
  return {select(mask, a.mass, b.mass), select(mask, a.momentum_of_low, b.momentum_of_low),
          select(mask, a.momentum_of_high, b.momentum_of_high), select(mask, a.tangent_momentum, b.tangent_momentum)};
}

/// One value for each face of a cell. x runs east along the rows, and y south down the columns.
template <class Value>
struct Sides {
  Value west, east, north, south;
};

/// A sum whose rounding is the same when the grid is mirrored or transposed.
template <Number Real>
SPATE_HOST_DEVICE Real sum(const Sides<Real>& sides) {
  return (sides.west + sides.east) + (sides.north + sides.south);
}

/// 1 / h in a wet cell and 0 in a dry one, so that discharge times it is the velocity everywhere.
template <Number Real>
SPATE_HOST_DEVICE Real inverse_wet_depth(Real depth, Real dry_depth) {
  return select(depth > dry_depth, reciprocal(depth), Real(0));
}

}  // namespace spate
