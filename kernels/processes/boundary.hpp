// Open boundaries. The stages treat every face at the domain's edge as a wall; after each stage the few cells and faces
// where it is not are redone, so that boundaries cost the other cells nothing.
#pragma once

#include "physics/boundary.hpp"
#include "processes/boundary_values.hpp"
#include "step/fluxes.hpp"
#include "step/predict.hpp"

namespace spate {

/// A cell with a face on an open boundary.
struct BoundaryCell {
  int column, row;                        ///< within its tile
  const BoundaryFace* faces[side_count];  ///< null where there is none

  [[nodiscard]] SPATE_HOST_DEVICE const BoundaryFace* at(Side side) const { return faces[static_cast<int>(side)]; }
};

/// Beyond an open face the water is the cell's own, and the bed goes on at its slope. Slow water that leaves feels the
/// valley's slope instead, since a bump in the last cells would dam it.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE Stencil<Scalar> boundary_stencil(const At& at, const BoundaryCell& cell, Side low,
                                                   const Constants<Scalar>& constants) {
  Stencil<Scalar> cells = get_stencil(at, low);
  const Scalar depth = cells.centre.depth;
  const bool is_slow = square(cells.centre.normal_discharge) < constants.gravity * depth * square(depth);
  const auto fall_beyond = [&](const BoundaryFace& face, Scalar fall_within, Scalar depth_within) -> Scalar {
    if (depth_within <= constants.dry_depth) return 0;  // the slope of a bank says nothing of the water's
    return face.drains && is_slow ? Scalar(face.fall) : abs(fall_within) < Scalar(least_wall) ? fall_within : 0;
  };
  const Scalar from_low = cells.bed_rise_low;
  const Scalar low_depth = cells.low.depth;
  if (const BoundaryFace* face = cell.at(low)) {
    cells.low = cells.centre;
    cells.bed_rise_low = fall_beyond(*face, cells.bed_rise_high, cells.high.depth);
  }
  if (const BoundaryFace* face = cell.at(opposite(low))) {
    cells.high = cells.centre;
    cells.bed_rise_high = -fall_beyond(*face, -from_low, low_depth);
  }
  return cells;
}

template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE Prediction<Scalar> boundary_prediction(const At& at, const BoundaryCell& cell,
                                                         const Constants<Scalar>& constants,
                                                         const StepNow<Scalar>& now) {
  if constexpr (kernel == Kernel::subgrid) {
    const auto slopes = [&](Side low) SPATE_INLINE {
      SubgridSlopes<Scalar> found = subgrid_slopes(at, low, constants);
      // A river's surface goes on as its valley does.
      const auto fall_to = [&](Side side) {
        return cell.at(side) != nullptr && cell.at(side)->drains ? Scalar(cell.at(side)->fall) : 0;
      };
      if (const Scalar rise = fall_to(low) - fall_to(opposite(low)); rise != 0)
        found.level = clamp(rise / 2, Scalar(-0.5) * at.get(field::stage), Scalar(0.5) * at.get(field::stage));
      return found;
    };
    return subgrid_prediction(at, slopes(Side::west), slopes(Side::north), constants, now, false);
  } else {
    Prediction<Scalar> result{};
    predict_cells<kernel>(
        OneCell<At>{at}, constants, now,
        [&](const At& /*at*/, Side low) SPATE_INLINE { return boundary_stencil(at, cell, low, constants); },
        [&](const At& /*at*/, const Prediction<Scalar>& prediction) SPATE_INLINE { result = prediction; });
    return result;
  }
}

/// An open face as a rectangle. Velocities are positive outwards.
template <class Scalar>
struct Opening {
  FaceState<Scalar> inner;
  Scalar held_depth;  ///< outside, on a boundary that has one
  Scalar width;       ///< as a share of the face
  FrictionLaw<Scalar> friction;
};

/// `face_rise` is the face's bed above the cell's.
template <Cursor At, class Scalar>
SPATE_HOST_DEVICE Opening<Scalar> flat_opening(const At& at, const FaceState<Scalar>& inner, Scalar face_rise,
                                               BoundaryType type, const BoundaryNow& values,
                                               const Constants<Scalar>& constants) {
  const Scalar depth = at.get(field::depth);
  // A dry cell floods only once the level outside tops its centre.
  const double face_bed =
      double{at.get(field::bed)} + (depth > constants.dry_depth ? face_rise : positive_part(face_rise));
  return {inner, Scalar(type == BoundaryType::level ? positive_part(values.value - face_bed) : values.value), 1,
          friction_law(at.get(field::drag), max(depth, constants.dry_depth), constants)};
}

template <Cursor At, class Scalar>
SPATE_HOST_DEVICE Opening<Scalar> terraced_opening(const At& at, FaceState<Scalar> inner, const BoundaryFace& face,
                                                   BoundaryType type, const BoundaryNow& values) {
  const double outer_level = type == BoundaryType::level       ? values.value
                             : type == BoundaryType::depth     ? face.ground.heights[0] + values.value
                             : type == BoundaryType::discharge ? values.section_level
                                                               : -wall_height;
  const WetPart<double> inside = wet_part(face.ground, double{at.get(field::bed)} + inner.depth);
  const WetPart<double> outside = wet_part(face.ground, outer_level);
  const double width = max(max(inside.share, outside.share), tiny<double>());
  inner.depth = Scalar(inside.depth / width);
  return {inner, Scalar(outside.depth / width), Scalar(width), {at.get(field::drag), 0}};
}

/// Per unit width of the opening. `depth` is the cell's.
template <class Scalar>
SPATE_HOST_DEVICE FaceFlux<Scalar> outward_flux(const Opening<Scalar>& opening, Scalar depth, const BoundaryFace& face,
                                                const Boundary& boundary, const BoundaryNow& values,
                                                const Constants<Scalar>& constants, double time) {
  const FaceState<Scalar>& inner = opening.inner;
  const Scalar gravity = constants.gravity;
  if (boundary.type == BoundaryType::discharge)
    return inflow_flux(inner, Scalar(values.value * inflow_weight(values.section_level, face.ground) / opening.width),
                       Scalar(values.inflow_depth), gravity);
  const bool wet = depth > constants.dry_depth;
  const auto speed_on = [&](double slope) { return normal_speed(opening.friction, depth, Scalar(slope), gravity); };
  if (boundary.type == BoundaryType::open) {
    if (!face.drains || !wet || opening.friction.resistance == 0) return open_flux(inner, gravity);
    const Scalar spreading = face.starts_dry ? spreading_slope(depth, speed_on(1), Scalar(time)) : 0;
    return draining_flux(inner, depth, opening.friction, Scalar(face.fall / constants.cell_size), spreading,
                         Scalar(constants.cell_size), gravity);
  }
  if (boundary.type == BoundaryType::normal_depth)
    return wet ? leaving_flux(inner, crossing_speed(speed_on(values.value), inner.tangent_velocity), gravity)
               : FaceFlux<Scalar>{};
  if (!wet && opening.held_depth <= constants.dry_depth) return {0, 0, 0, 0};
  if (boundary.lasting_velocity != nullptr)
    return hllc_flux<Scalar>(inner, {opening.held_depth, Scalar(values.mean_velocity), 0, 0}, gravity);
  return held_depth_flux(inner, opening.held_depth, Scalar(-values.mean_velocity), gravity);
}

/// After the flux stage, which has overwritten the cell's face states: they are predicted once more.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE void redo_boundary_fluxes(const At& at, const BoundaryCell& cell, const Boundary* boundaries,
                                            const BoundaryNow* all_values, const Constants<Scalar>& constants,
                                            const StepNow<Scalar>& now) {
  // Once for each face, most often one: all four states at a time would not fit a GPU thread's registers.
  for (const BoundaryFace* face : cell.faces) {
    if (face == nullptr) continue;
    const Side side = face->side;
    const Sides<FaceState<Scalar>> faces = boundary_prediction<kernel>(at, cell, constants, now).faces;
    FaceState<Scalar> inner = select(column_step(side) != 0, select(is_high(side), faces.east, faces.west),
                                     select(is_high(side), faces.south, faces.north));
    const Boundary& boundary = boundaries[face->boundary];
    const BoundaryNow& values = all_values[face->boundary];
    const Scalar outwards = is_high(side) ? 1 : -1;
    inner.normal_velocity *= outwards;
    Opening<Scalar> opening{};
    Scalar open = 1;
    if constexpr (kernel == Kernel::subgrid) {
      opening = terraced_opening(at, inner, *face, boundary.type, values);
      open = opening.width;
      if (boundary.type == BoundaryType::level || boundary.type == BoundaryType::depth)
        open *=
            bearable_share(opening.width, at.get(field::wet_share),
                           sqrt(constants.gravity * max(opening.inner.depth, opening.held_depth)), now.stable_ratio);
    } else {
      const Stencil<Scalar> cells = boundary_stencil(at, cell, is_high(side) ? opposite(side) : side, constants);
      opening = flat_opening(
          at, inner, inner.bed_offset + Scalar(0.5) * (is_high(side) ? cells.bed_rise_high : -cells.bed_rise_low),
          boundary.type, values, constants);
    }
    const FaceFlux<Scalar> flux =
        outward_flux(opening, at.get(field::depth), *face, boundary, values, constants, now.end_time);
    const bool prebalanced = kernel == Kernel::general && constants.method.scheme == Scheme::prebalanced;
    const Scalar momentum = prebalanced
                                ? flux.momentum_of_low + prebalanced_push(at, side, inner.depth, constants.gravity)
                                : open * flux.momentum_of_low;
    set_flux(at, side, {outwards * open * flux.mass, momentum, momentum, outwards * open * flux.tangent_momentum});
  }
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
      const BoundaryNow found = boundary_values(team, boundaries[index], present, constants, clock);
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
        if (cell.faces[number] == nullptr) continue;
        const auto side = static_cast<Side>(number);
        at.set(field::drain_factor, Scalar(1), column_step(side), row_step(side));
        if (carries_solute<kernel>(constants)) {
          at.set(field::face_concentration(opposite(side)), Scalar(values[cell.faces[number]->boundary].concentration),
                 column_step(side), row_step(side));
        }
      }
    }
  }

  [[nodiscard]] SPATE_HOST_DEVICE bool opens(std::int64_t cell, Side side) const {
    if (cells.first == nullptr) return false;
    for (int index = cells.first[cell / tile_cells]; index < cells.first[cell / tile_cells + 1]; ++index) {
      const BoundaryCell& item = cells.items[index];
      if (cell_index(0, item.column, item.row) == cell % tile_cells) return item.at(side) != nullptr;
    }
    return false;
  }
};

}  // namespace spate
