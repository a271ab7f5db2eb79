// Open boundaries. The stages treat every face at the domain's edge as a wall; after each stage the few cells and faces
// where it is not are redone, so that boundaries cost the other cells nothing.
#pragma once

#include "physics/boundary.hpp"
#include "processes/hooks.hpp"
#include "step/fluxes.hpp"
#include "step/predict.hpp"

namespace spate {

enum class BoundaryType : int { wall, open, discharge, level, depth, normal_depth };

struct Boundary {
  BoundaryType type;
  SeriesView value;  ///< the discharge, level or depth that the type names, or the slope of normal flow
  SeriesView inflow_depth;
  SeriesView concentration;
  SeriesView critical_height;  ///< over discharge, not time: how high above `lowest_bed` it would flow critically
  double lowest_bed;
  const std::int64_t* cells;  ///< of a discharge: one for each face
  int cell_count;
};

/// A boundary's values during one step.
struct BoundaryNow {
  double value;  ///< level or depth; for a discharge, the flow per unit width that a weight of one gets
  double section_level;
  double inflow_depth;
  double concentration;
};

inline constexpr int no_boundary = -1;

/// A cell with a face on an open boundary.
struct BoundaryCell {
  int column, row;  ///< within its tile
  int boundary[side_count];
};

SPATE_HOST_DEVICE int boundary_at(const BoundaryCell& cell, Side side) { return cell.boundary[static_cast<int>(side)]; }

/// A discharge is shared out like uniform flow under a level surface: as depth to the power 3/2.
SPATE_HOST_DEVICE double inflow_weight(double section_level, double bed) {
  const double depth = positive_part(section_level - bed);
  return depth * sqrt(depth);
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
                                              const Present<Scalar>& present, double cell_size, const Clock& clock) {
  const auto mean = [&](const SeriesView& series) { return series.mean(clock.time, clock.next_time); };
  BoundaryNow values{mean(boundary.value), 0, mean(boundary.inflow_depth), mean(boundary.concentration)};
  if (boundary.type != BoundaryType::discharge) return values;

  // The section's level is that of its water, or that of critical flow if it is higher, as on a dry bed.
  const auto depth = [&](int face) { return double{present.depth[boundary.cells[face]]}; };
  const auto bed = [&](int face) { return double{present.bed[boundary.cells[face]]}; };
  const double area = team.sum(boundary.cell_count, depth);
  const double moment =
      team.sum(boundary.cell_count, [&](int face) { return depth(face) * (bed(face) + depth(face)); });
  constexpr double least_height = 1e-3;  // m; more than the rounding of the bed
  values.section_level = boundary.lowest_bed + max(boundary.critical_height.at(values.value), least_height);
  if (area > 0) values.section_level = max(values.section_level, moment / area);
  const double level = values.section_level;
  values.value /= cell_size * team.sum(boundary.cell_count, [&](int face) { return inflow_weight(level, bed(face)); });
  return values;
}

/// Beyond an open face the water is the cell's own, and the bed goes on at its slope.
template <Cursor At>
SPATE_HOST_DEVICE Stencil<RealOf<At>> boundary_stencil(const At& at, const BoundaryCell& cell, Side low) {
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

template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE Prediction<Scalar> boundary_prediction(const At& at, const BoundaryCell& cell,
                                                         const Constants<Scalar>& constants,
                                                         const StepNow<Scalar>& now) {
  Prediction<Scalar> result{};
  predict_cells<kernel>(
      OneCell<At>{at}, constants, now,
      [&](const At& /*at*/, Side low) SPATE_INLINE { return boundary_stencil(at, cell, low); },
      [&](const At& /*at*/, const Prediction<Scalar>& prediction) SPATE_INLINE { result = prediction; });
  return result;
}

/// `inner` and the result are positive outwards. `face_rise` is the face's bed above the cell's.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE FaceFlux<Scalar> outward_flux(const At& at, const FaceState<Scalar>& inner, Scalar face_rise,
                                                BoundaryType type, const BoundaryNow& values,
                                                const Constants<Scalar>& constants) {
  const Scalar gravity = constants.gravity;
  const double bed = at.get(field::bed);
  const bool wet = at.get(field::depth) > constants.dry_depth;
  if (type == BoundaryType::discharge) {
    return inflow_flux(inner, Scalar(values.value * inflow_weight(values.section_level, bed)),
                       Scalar(values.inflow_depth), gravity);
  }
  if (type == BoundaryType::open) return open_flux(inner, gravity);
  if (type == BoundaryType::normal_depth) {
    return wet ? normal_depth_flux(inner, Scalar(values.value), at.get(field::drag), constants) : FaceFlux<Scalar>{};
  }
  // A dry cell floods only once the level outside tops its centre.
  const double face_bed = bed + (wet ? face_rise : positive_part(face_rise));
  const auto depth = Scalar(type == BoundaryType::level ? positive_part(values.value - face_bed) : values.value);
  if (!wet && depth <= constants.dry_depth) return {0, 0, 0, 0};
  return held_depth_flux(inner, depth, gravity);
}

/// After the flux stage, which has overwritten the cell's face states: they are predicted once more.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void redo_boundary_fluxes(const At& at, const BoundaryCell& cell, const Boundary* boundaries,
                                            const BoundaryNow* values, const Constants<Scalar>& constants,
                                            const StepNow<Scalar>& now) {
  const Sides<FaceState<Scalar>> faces = boundary_prediction<kernel>(at, cell, constants, now).faces;
  const auto redo = [&](Side side, FaceState<Scalar> inner) {
    const int boundary = boundary_at(cell, side);
    if (boundary == no_boundary) return;
    const Scalar outwards = is_high(side) ? 1 : -1;
    const Stencil<Scalar> cells = boundary_stencil(at, cell, is_high(side) ? opposite(side) : side);
    const Scalar face_rise =
        inner.bed_offset + Scalar(0.5) * (is_high(side) ? cells.bed_rise_high : -cells.bed_rise_low);
    inner.normal_velocity *= outwards;
    const FaceFlux<Scalar> flux =
        outward_flux(at, inner, face_rise, boundaries[boundary].type, values[boundary], constants);
    const bool prebalanced = kernel == Kernel::general && constants.method.scheme == Scheme::prebalanced;
    const Scalar momentum = prebalanced
                                ? flux.momentum_of_low + prebalanced_push(at, side, inner.depth, constants.gravity)
                                : flux.momentum_of_low;
    set_flux(at, side, {outwards * flux.mass, momentum, momentum, outwards * flux.tangent_momentum});
  };
  redo(Side::west, faces.west);
  redo(Side::east, faces.east);
  redo(Side::north, faces.north);
  redo(Side::south, faces.south);
}

struct BoundaryView {
  static constexpr unsigned hooks =
      hook::limit_step | hook::plan | hook::after_predict | hook::after_flux | hook::after_drain | hook::opens;

  const Boundary* boundaries;
  BoundaryNow* values;
  int boundary_count;
  PerTile<BoundaryCell> cells;

  template <class Scalar>
  SPATE_HOST_DEVICE void limit_step(StepLimit& limit, const Constants<Scalar>& constants, double from,
                                    double to) const {
    for (int index = 0; index < boundary_count; ++index) {
      const double speed = boundary_speed(boundaries[index], from, to, constants.gravity);
      if (speed <= limit.speed) continue;
      limit.speed = speed;
      limit.limited_by = index;
    }
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void plan(const Team auto& team, const Present<Scalar>& present, const Constants<Scalar>& constants,
                              const Clock& clock) const {
    for (int index = 0; index < boundary_count; ++index) {
      const BoundaryNow found = boundary_values(team, boundaries[index], present, constants.cell_size, clock);
      if (team.is_first()) values[index] = found;
    }
  }

  template <unsigned place, Kernel kernel, Cursor At, class Scalar>
  SPATE_HOST_DEVICE void on_cell(const At& at, int index, const Constants<Scalar>& constants,
                                 const StepNow<Scalar>& now) const {
    const BoundaryCell& cell = cells.items[index];
    if constexpr (place == hook::after_predict) {
      set_prediction(at, boundary_prediction<kernel>(at, cell, constants, now), constants.dry_depth);
    } else if constexpr (place == hook::after_flux) {
      redo_boundary_fluxes<kernel>(at, cell, boundaries, values, constants, now);
    } else {  // beyond an open face there is water without end, with the boundary's concentration
      for (int number = 0; number < side_count; ++number) {
        if (cell.boundary[number] == no_boundary) continue;
        const auto side = static_cast<Side>(number);
        at.set(field::drain_factor, Scalar(1), column_step(side), row_step(side));
        if (carries_solute<kernel>(constants)) {
          at.set(field::face_concentration(opposite(side)), Scalar(values[cell.boundary[number]].concentration),
                 column_step(side), row_step(side));
        }
      }
    }
  }

  [[nodiscard]] SPATE_HOST_DEVICE bool opens(std::int64_t cell, Side side) const {
    if (cells.first == nullptr) return false;
    for (int index = cells.first[cell / tile_cells]; index < cells.first[cell / tile_cells + 1]; ++index) {
      const BoundaryCell& item = cells.items[index];
      if (cell_index(0, item.column, item.row) == cell % tile_cells) return boundary_at(item, side) != no_boundary;
    }
    return false;
  }
};

}  // namespace spate
