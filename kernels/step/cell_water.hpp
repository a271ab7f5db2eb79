// Changes to one cell's water from outside the flow, which lose nothing to rounding.
#pragma once

#include "step/fields.hpp"

namespace spate {

/// A cell's water with its carries, in double precision.
struct CellWater {
  double depth, concentration;
};

template <class Scalar>
SPATE_HOST_DEVICE CellWater get_water(const Water<Scalar>& fields, std::int64_t copy, std::int64_t cell) {
  const auto exact = [&](const Scalar* state, const Scalar* carry) { return double{state[copy + cell]} + carry[cell]; };
  return {exact(fields.depth, fields.depth_carry),
          fields.concentration != nullptr ? exact(fields.concentration, fields.concentration_carry) : 0.0};
}

/// Water that is added brings no momentum, and water that is taken takes its share.
template <class Scalar>
SPATE_HOST_DEVICE void set_water(const Water<Scalar>& fields, std::int64_t copy, std::int64_t cell, CellWater water,
                                 Scalar dry_depth) {
  const Scalar old_depth = fields.depth[copy + cell];
  const auto depth = Scalar(positive_part(water.depth));
  fields.depth[copy + cell] = depth;
  fields.depth_carry[cell] = Scalar(water.depth - depth);
  if (depth < old_depth) {
    const Scalar left = depth > dry_depth ? depth / old_depth : 0;
    fields.discharge_x[copy + cell] *= left;
    fields.discharge_y[copy + cell] *= left;
  }
  if (fields.concentration == nullptr) return;
  const auto concentration = Scalar(water.concentration);
  fields.concentration[copy + cell] = concentration;
  fields.concentration_carry[cell] = Scalar(water.concentration - concentration);
}

/// `solute` is a concentration times a depth.
SPATE_HOST_DEVICE CellWater mixed(CellWater water, double depth, double solute) {
  const double new_depth = positive_part(water.depth) + depth;
  return {water.depth + depth, new_depth > 0 ? water.concentration + (solute - depth * water.concentration) / new_depth
                                             : water.concentration};
}

}  // namespace spate
