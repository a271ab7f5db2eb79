// What an open boundary asks for in one step.
#pragma once

#include "processes/hooks.hpp"

namespace spate {

enum class BoundaryType : int { wall, open, discharge, level, depth, normal_depth };

struct BoundaryFace {
  int boundary;
  Side side;
  std::int64_t cell;        ///< valid on every rank where the boundary's values depend on the water
  Terraces<double> ground;  ///< of a flat cell, just its bed
  double fall;              ///< m a cell: how the valley's floor would go on outwards
  bool drains;              ///< as that fall asks. A lake that is there from the start does not.
  bool starts_dry;
};

struct Boundary {
  BoundaryType type;
  SeriesView value;  ///< the discharge, level or depth that the type names, or the slope of normal flow
  SeriesView inflow_depth;
  SeriesView concentration;
  SeriesView critical_height;  ///< over discharge, not time: how high above `lowest_bed` it would flow critically
  double lowest_bed;
  const BoundaryFace* faces;
  int face_count;
  /// Where waves are absorbed: the mean outward velocity, followed so slowly that a wave passes it by. That takes the
  /// time in which a wave travels `memory` metres.
  double* lasting_velocity;
  double memory;
};

/// A boundary's values during one step.
struct BoundaryNow {
  double value;  ///< level or depth; for a discharge, the flow per unit width that a weight of one gets
  double section_level;
  double inflow_depth;
  double concentration;
  double mean_velocity;  ///< outwards
};

/// A discharge is shared out like uniform flow under a level surface: as depth to the power 3/2.
SPATE_HOST_DEVICE double inflow_weight(double section_level, const Terraces<double>& ground) {
  double weight = 0;
  for (int index = 0; index < terrace_count; ++index) {
    const double depth = positive_part(section_level - ground.heights[index]);
    if (ground.shares[index] > 0) weight += ground.shares[index] * depth * sqrt(depth);
  }
  return weight;
}

/// The signal speed of the water that a boundary may bring in the given span, so that a dry run cannot step over it.
SPATE_HOST_DEVICE double boundary_speed(const Boundary& boundary, double from, double to, double gravity) {
  const double peak = boundary.value.peak(from, to);
  if (boundary.type == BoundaryType::level) return 2 * sqrt(gravity * positive_part(peak - boundary.lowest_bed));
  if (boundary.type == BoundaryType::depth) return 2 * sqrt(gravity * peak);
  if (boundary.type != BoundaryType::discharge) return 0;
  const double critical_depth = boundary.critical_height.at(peak);
  const double celerity = sqrt(gravity * critical_depth);
  const double given_depth = boundary.inflow_depth.at(from);
  if (given_depth <= 0) return 3 * celerity;
  return critical_depth * celerity / given_depth + 2 * sqrt(gravity * given_depth);
}

template <class Scalar>
SPATE_HOST_DEVICE BoundaryNow boundary_values(const Team auto& team, const Boundary& boundary,
                                              const Present<Scalar>& present, const Constants<Scalar>& constants,
                                              const Clock& clock) {
  const auto mean = [&](const SeriesView& series) { return series.mean(clock.time, clock.next_time); };
  BoundaryNow values{mean(boundary.value), 0, mean(boundary.inflow_depth), mean(boundary.concentration), 0};
  if (boundary.type == BoundaryType::open || boundary.type == BoundaryType::normal_depth) return values;
  const auto sum = [&](const auto& term) {
    return team.sum(boundary.face_count, [&](int face) { return double{term(boundary.faces[face])}; });
  };
  const double area = sum([&](const BoundaryFace& face) { return present.depth[face.cell]; });

  if (boundary.type != BoundaryType::discharge) {
    const double lasting = boundary.lasting_velocity != nullptr ? *boundary.lasting_velocity : 0;
    const double discharge = sum([&](const BoundaryFace& face) {
      return Scalar(is_high(face.side) ? 1 : -1) *
             (column_step(face.side) != 0 ? present.discharge_x : present.discharge_y)[face.cell];
    });
    values.mean_velocity = area > 0 ? discharge / area : 0;
    if (boundary.lasting_velocity == nullptr) return values;
    const double travel = sqrt(constants.gravity * area / boundary.face_count) * (clock.next_time - clock.time);
    values.mean_velocity = lasting + min(travel / boundary.memory, 1.0) * (values.mean_velocity - lasting);
    team.sync();
    if (team.is_first()) *boundary.lasting_velocity = values.mean_velocity;
    return values;
  }

  // The section's level is that of its water, or that of critical flow if it is higher, as on a dry bed.
  const double moment =
      sum([&](const BoundaryFace& face) { return present.depth[face.cell] * present.level(face.cell); });
  constexpr double least_height = 1e-3;  // m; more than the rounding of the bed
  values.section_level = boundary.lowest_bed + max(boundary.critical_height.at(values.value), least_height);
  if (area > 0) values.section_level = max(values.section_level, moment / area);
  const double level = values.section_level;
  values.value /=
      constants.cell_size * sum([&](const BoundaryFace& face) { return inflow_weight(level, face.ground); });
  return values;
}

}  // namespace spate
