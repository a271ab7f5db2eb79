// Weirs and bridges. They stand on faces, and replace the flux through those. Each face knows the true direction of
// its line, so that a staircase of them passes and turns back as much as the line would.
#pragma once

#include "physics/breach.hpp"
#include "physics/crest.hpp"
#include "processes/probe.hpp"
#include "processes/structure_figures.hpp"
#include "step/fluxes.hpp"

namespace spate {

/// A part of a face's crest, or of the floor under a bridge.
struct Sill {
  float height, share;
};

/// Heights are above `top`: a weir's highest crest on this face, or a bridge's deck.
struct CrestFace {
  static constexpr int notch_sills = 3;

  Side side;  ///< of the cell that holds it: east or south
  bool is_bridge;
  int sill_count;
  double top;
  float lowest;         ///< of the sills
  float wall_height;    ///< zero once it is gone
  float normal, slant;  ///< the line's normal, along the face's axis and across it
  float width;          ///< the length of line that the shares are of, in cells
  float coefficient;
  float soffit, soffit_band, pier_blockage;
  float spans[2];  ///< of the low and the high cell: the ground that each owns, in cells
  Sill sills[terrace_count + notch_sills];

  int structure;
  float to_right;  ///< 1 if that is towards the high cell, and else -1
  std::int64_t low_cell, high_cell;
};

/// Within its tile.
struct CrestPlace {
  int column, row;
};

/// Per unit width of the face's line.
template <class Real>
SPATE_HOST_DEVICE Real crest_discharge(const CrestFace& face, Real ground, Real headwater, Real fall,
                                       Real velocity_head, Real gravity) {
  Real total = 0;
  for (int index = 0; index < face.sill_count; ++index) {
    const Real sill = max(Real(face.sills[index].height), ground);
    Real flow = weir_overflow(Real(face.coefficient), headwater - (face.is_bridge ? positive_part(sill) : sill), fall);
    if (face.is_bridge)
      flow += (1 - face.pier_blockage) *
              pressure_flow(face.soffit - sill, headwater + velocity_head - sill, fall + velocity_head, gravity);
    total = mul_add(Real(face.sills[index].share), flow, total);
  }
  return total;
}

/// After the flux stage, at the cell on the face's low side. Heights are above the face's top.
template <Kernel kernel, Cursor At, class Scalar>
struct FlowAtCrest {
  const At& at;
  const CrestFace& face;
  const Constants<Scalar>& constants;

  SPATE_HOST_DEVICE void replace_flux() const {
    if (face.wall_height <= 0 || !is_open<kernel>(at, face.side, constants)) return;
    const Scalar share = ordinary_share();
    if (share == 1 && face.pier_blockage == 0) return;
    free_registers();
    const bool from_low = bank(true).level_giving(0) >= bank(false).level_giving(0);
    const bool gives = of_cell(field::depth, from_low) > constants.dry_depth;
    if (face.pier_blockage > 0 && share > 0 && gives && higher_level() > sill()) add_piers(from_low);
    if (share == 1) return;
    free_registers();
    const Scalar discharge = gives ? discharge_from(from_low) : 0;
    free_registers();
    const FaceFlux<Scalar> by_law = flux_of(discharge, from_low);
    const FaceFlux<Scalar> ordinary = get_flux(at, face.side);
    const auto mix = [&](Scalar of_law, Scalar of_grid)
                         SPATE_INLINE { return share > 0 ? mul_add(share, of_grid - of_law, of_law) : of_law; };
    set_flux(at, face.side,
             {mix(by_law.mass, ordinary.mass), mix(by_law.momentum_of_low, ordinary.momentum_of_low),
              mix(by_law.momentum_of_high, ordinary.momentum_of_high),
              mix(by_law.tangent_momentum, ordinary.tangent_momentum)});
  }

 private:
  /// Has a GPU read its values again, since holding them all would spill.
  SPATE_HOST_DEVICE static void free_registers() {
#ifdef __CUDA_ARCH__
    asm volatile("" ::: "memory");
#endif
  }

  [[nodiscard]] SPATE_HOST_DEVICE Scalar of_cell(int field, bool is_low) const {
    return at.get(field, is_low ? 0 : column_step(face.side), is_low ? 0 : row_step(face.side));
  }
  [[nodiscard]] SPATE_HOST_DEVICE Scalar bed(bool is_low) const {
    return Scalar(of_cell(field::bed, is_low) - face.top);
  }
  [[nodiscard]] SPATE_HOST_DEVICE Scalar level(bool is_low) const {
    return bed(is_low) + of_cell(kernel == Kernel::subgrid ? field::stage : field::depth, is_low);
  }
  [[nodiscard]] SPATE_HOST_DEVICE Scalar ground() const { return max(bed(true), bed(false)); }
  [[nodiscard]] SPATE_HOST_DEVICE Scalar sill() const { return max(Scalar(face.lowest), ground()); }
  [[nodiscard]] SPATE_HOST_DEVICE Scalar higher_level() const { return max(level(true), level(false)); }

  /// Of the grid's own flux: over a low wall, and under a dry soffit.
  [[nodiscard]] SPATE_HOST_DEVICE Scalar ordinary_share() const {
    const Scalar top = positive_part(ground());
    const auto share =
        low_wall_share<Scalar>(face.wall_height, higher_level() - top, min(level(true), level(false)) - top);
    if (!face.is_bridge || sill() >= face.soffit) return share;
    return max(share, 1 - ramp<Scalar>(higher_level(), face.soffit, face.soffit + face.soffit_band));
  }

  [[nodiscard]] SPATE_HOST_DEVICE Bank<Scalar> bank(bool is_low) const {
    const auto mean = [&](int field) SPATE_INLINE {
      return kernel == Kernel::subgrid ? of_cell(field, is_low) / face.spans[is_low ? 0 : 1] : of_cell(field, is_low);
    };
    const Scalar depth = mean(field::depth);
    const Scalar share = kernel == Kernel::subgrid ? mean(field::wet_share) : 1;
    const Scalar on_axis = mean(face.side == Side::east ? field::discharge_x : field::discharge_y);
    const Scalar across = mean(face.side == Side::east ? field::discharge_y : field::discharge_x);
    // Water that falls onto dry ground makes its own waves.
    const Scalar wave_depth = max(max(depth, share * (higher_level() - sill())), share * constants.dry_depth);
    return {level(is_low),
            depth,
            share,
            (is_low ? 1 : -1) * (on_axis * face.normal + across * face.slant),
            across * face.normal - on_axis * face.slant,
            1 / sqrt(constants.gravity * wave_depth * share)};
  }

  SPATE_HOST_DEVICE void add_piers(bool from_low) const {
    const Bank<Scalar> up = bank(from_low);
    const Bank<Scalar> down = bank(!from_low);
    const Scalar held = held_by_piers<Scalar>(up, down, face.pier_blockage, constants.gravity);
    const Scalar push_up = constants.gravity * up.depth * held * up.give;
    const Scalar push_down = -constants.gravity * down.depth * held * down.give;
    const FaceFlux<Scalar> flux = get_flux(at, face.side);
    set_flux(
        at, face.side,
        {flux.mass - (from_low ? held : -held) * face.normal, flux.momentum_of_low + (from_low ? push_up : push_down),
         flux.momentum_of_high + (from_low ? push_down : push_up), flux.tangent_momentum});
  }

  /// Per unit length of the line.
  [[nodiscard]] SPATE_HOST_DEVICE Scalar discharge_from(bool from_low) const {
    const Bank<Scalar> up = bank(from_low);
    const Scalar velocity_head = square(positive_part(up.approach) / up.depth) / (2 * constants.gravity);
    const Scalar floor = ground();
    return discharge_between(up, bank(!from_low), sill(), [&](Scalar headwater, Scalar fall) SPATE_INLINE {
      return crest_discharge(face, floor, headwater, fall, velocity_head, constants.gravity);
    });
  }

  [[nodiscard]] SPATE_HOST_DEVICE FaceFlux<Scalar> flux_of(Scalar discharge, bool from_low) const {
    const Scalar gravity = constants.gravity;
    const Bank<Scalar> up = bank(from_low);
    const Bank<Scalar> down = bank(!from_low);
    const Scalar way = from_low ? 1 : -1;
    const Scalar up_depth = up.depth_giving(discharge, gravity);
    const Scalar down_depth = down.depth_giving(-discharge, gravity);
    Scalar on_up = up.pressure_at(up_depth, gravity);
    Scalar on_down = down.pressure_at(down_depth, gravity);
    const Scalar mass = way * face.width * discharge;
    Scalar carried_across = 0;
    if (discharge > 0) {
      const Scalar speed = discharge / max(up_depth, tiny<Scalar>());
      const Scalar drift = up.along / up.depth;
      const Scalar carried = mass * (way * speed * face.normal - drift * face.slant);
      carried_across = mass * (way * speed * face.slant + drift * face.normal);
      on_up += carried;
      // The water leaves as the tailwater lets it: the rest of its head is lost.
      on_down += carried + discharge * (discharge / max(down_depth, tiny<Scalar>()) - speed);
    }
    // A cell's slope has seen the level beyond the wall. Its half towards the wall is taken as level instead.
    const auto half_force = [&](bool is_low) SPATE_INLINE {
      const bool is_in_fluxes = kernel == Kernel::general && constants.method.scheme == Scheme::prebalanced;
      return is_in_fluxes ? 0
                          : of_cell(face.side == Side::east ? field::level_force_x : field::level_force_y, is_low) / 2;
    };
    return {mass, (from_low ? on_up : on_down) - half_force(true), (from_low ? on_down : on_up) + half_force(false),
            carried_across};
  }
};

/// A face that a breach may reach.
struct BreachedFace {
  int face;
  double from, to;  ///< along the line, from the breach's centre
  double ground;
  CrestFace intact;
};

struct CrestBreach {
  Breach breach;
  std::int64_t trigger_cells[2];
  double trigger_level;
  const BreachedFace* faces;
  int face_count;
  double* shown_progress;  ///< negative at first
};

/// Puts the bottom and the sides of the notch in the place of their share of the crest. Where a wide one has taken all
/// of a face down to the ground, the flow is the grid's.
SPATE_HOST_DEVICE void cut_notch(const BreachedFace& breached, const Notch& notch, bool is_wide, CrestFace& face) {
  const CrestFace& intact = breached.intact;
  const double floor = max(notch.floor, breached.ground) - intact.top;
  if (floor >= 0) return;
  const auto share_within = [&](double rise) {
    const double reach = notch.width / 2 + notch.side_slope * (rise + intact.top - notch.floor);
    return positive_part(min(breached.to, reach) - max(breached.from, -reach)) / (breached.to - breached.from);
  };
  double whole = 0;
  for (int index = 0; index < intact.sill_count; ++index) {
    whole += intact.sills[index].share;
    face.sills[index].share = static_cast<float>(intact.sills[index].share * (1 - share_within(0)));
  }
  face.sill_count = intact.sill_count;
  double taken = 0;
  for (int part = 0; part < CrestFace::notch_sills; ++part) {
    const double rise = floor * (1 - part / 2.0);
    const double share = share_within(rise) - taken;
    if (share <= 0) continue;
    taken += share;
    const auto height = static_cast<float>(part == 0 ? floor : rise + floor / 4);
    face.sills[face.sill_count++] = {height, static_cast<float>(whole * share)};
    face.lowest = min(face.lowest, height);
  }
  if (is_wide && notch.floor <= breached.ground && share_within(floor) == 1) face.wall_height = 0;
}

struct CrestView {
  static constexpr unsigned hooks =
      hook::catch_up | hook::next_stop | hook::after_faces | hook::before_update | hook::closes | hook::add_figures;

  PerTile<CrestPlace> cells;
  CrestFace* faces;          ///< one for each of the cells
  FluxRecord* face_records;  ///< likewise
  int face_count;
  const CrestBreach* breaches;
  double* failure_times;  ///< infinite until they are known
  int breach_count;
  int first_figure;

  template <class Scalar>
  SPATE_HOST_DEVICE void catch_up(const Team auto& team, const Present<Scalar>& present,
                                  const Constants<Scalar>& constants, double time) const {
    team.for_each(breach_count, [&](int index) {
      const CrestBreach& each = breaches[index];
      double& failure_time = failure_times[index];
      for (const std::int64_t cell : each.trigger_cells) {
        if (failure_time > time && present.depth[cell] > constants.dry_depth &&
            present.level(cell) >= each.trigger_level)
          failure_time = time;
      }
      if (time < failure_time) return;
      const double progress = breach_progress(each.breach, time - failure_time);
      if (progress == *each.shown_progress) return;
      *each.shown_progress = progress;
      const Notch notch = breach_notch(each.breach, progress);
      const bool is_wide = !constants.subgrid && notch.width >= 3 * constants.cell_size;
      for (int face = 0; face < each.face_count; ++face)
        cut_notch(each.faces[face], notch, is_wide, faces[each.faces[face].face]);
    });
    team.sync();
  }

  [[nodiscard]] SPATE_HOST_DEVICE double next_stop(double time, double stop) const {
    for (const double* failure = failure_times; failure != failure_times + breach_count; ++failure)
      stop = *failure > time ? min(stop, *failure) : stop;
    return stop;
  }

  template <unsigned place, Kernel kernel, Cursor At, class Scalar>
  SPATE_HOST_DEVICE void on_cell(const At& at, int index, const Constants<Scalar>& constants,
                                 const StepNow<Scalar>& now) const {
    if constexpr (place == hook::after_faces) {
      FlowAtCrest<kernel, At, Scalar>{at, faces[index], constants}.replace_flux();
    } else {
      record_flow<kernel>(at, faces[index].side, constants, now, face_records[index]);
    }
  }

  /// Unless the water stands above the crest on both sides.
  template <class Scalar>
  [[nodiscard]] SPATE_HOST_DEVICE bool closes(const Present<Scalar>& present, std::int64_t low_cell, Side side) const {
    if (cells.first == nullptr) return false;
    for (int index = cells.first[low_cell / tile_cells]; index < cells.first[low_cell / tile_cells + 1]; ++index) {
      const CrestFace& face = faces[index];
      if (face.low_cell == low_cell && face.side == side)
        return face.wall_height > 0 &&
               min(present.level(low_cell), present.level(face.high_cell)) < face.top + face.lowest;
    }
    return false;
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void add_figures(const Team auto& team, const GridView<Scalar>& grid,
                                     const Present<Scalar>& present, StructureFigures* figures) const {
    team.for_each(face_count, [&](int index) {
      const CrestFace& face = faces[index];
      const int slot = static_cast<int>(face.low_cell / tile_cells);
      if (grid.tiles.roles[slot] == Role::ghost) return;
      StructureFigures& own = figures[first_figure + face.structure];
      const FluxRecord& record = face_records[index];
      own.add_flow(team, face.to_right * record.discharge, face.to_right * (record.forward - record.backward));
      own.add_level(team, face.to_right > 0 ? 0 : 1, present, face.low_cell, face.width, grid.constants.dry_depth);
      own.add_level(team, face.to_right > 0 ? 1 : 0, present, face.high_cell, face.width, grid.constants.dry_depth);
    });
  }
};

}  // namespace spate
