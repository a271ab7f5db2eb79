// The passes of viscosity and diffusion. They come before the flow, and change its present state.
#pragma once

#include "physics/mixing.hpp"
#include "step/fields.hpp"
#include "step/team.hpp"
#include "step/workspace.hpp"

namespace spate {

/// A wet cell and its neighbours.
template <class Scalar>
class Neighbourhood {
 public:
  /// What lies beyond a closed face counts as dry.
  template <class IsClosed>
  SPATE_HOST_DEVICE Neighbourhood(const TileGrid& tiles, const Scalar* depths, Scalar dry_depth, std::int64_t cell,
                                  const IsClosed& is_closed) {
    for (int dy = 0; dy < 3; ++dy) {
      for (int dx = 0; dx < 3; ++dx) {
        cells_[dy][dx] = tiles.index_near(tiles.positions[cell / tile_cells], cell % tile_size + dx - 1,
                                          cell % tile_cells / tile_size + dy - 1);
        const Scalar there = depths[cells_[dy][dx]];
        depth.values[dy][dx] = there > dry_depth ? there : 0;
      }
    }
    for (int number = 0; number < side_count; ++number) {
      const auto side = static_cast<Side>(number);
      const int dx = column_step(side);
      const int dy = row_step(side);
      closed_[number] = is_high(side) ? is_closed(cell, side) : is_closed(cells_[1 + dy][1 + dx], opposite(side));
      for (int along = -1; along <= 1 && closed_[number]; ++along)
        depth.values[1 + dy + along * dx][1 + dx + along * dy] = 0;
    }
  }

  /// Zero in dry cells, whatever the field holds there.
  [[nodiscard]] SPATE_HOST_DEVICE Patch3x3<Scalar> of(const Scalar* field) const {
    Patch3x3<Scalar> patch;
    for (int dy = 0; dy < 3; ++dy) {
      for (int dx = 0; dx < 3; ++dx) patch.values[dy][dx] = depth.values[dy][dx] > 0 ? field[cells_[dy][dx]] : 0;
    }
    return patch;
  }

  /// 1 towards a dry bank above the water or a wall at the domain's edge, and 0 elsewhere.
  template <class IsOpen>
  [[nodiscard]] SPATE_HOST_DEVICE Sides<Scalar> walls(const Scalar* bed, const IsOpen& is_open) const {
    const std::int64_t cell = cells_[1][1];
    return for_sides([&](Side side) {
      if (closed_[static_cast<int>(side)]) return Scalar(1);
      const Scalar rise = bed[cells_[1 + row_step(side)][1 + column_step(side)]] - bed[cell];
      if (depth(column_step(side), row_step(side)) > 0 || rise < depth(0, 0)) return Scalar(0);
      return Scalar(rise < least_wall || !is_open(cell, side) ? 1 : 0);
    });
  }

  Patch3x3<Scalar> depth;

 private:
  std::int64_t cells_[3][3];
  bool closed_[side_count];
};

/// The unknown is the velocity at half the step. Round zero sets it to the present one, and the last round takes it on
/// to the step's end. Every round keeps the momentum.
template <class Scalar, class IsOpen, class IsClosed>
SPATE_HOST_DEVICE void viscosity_round(const TileGrid& tiles, const Fields<Scalar>& fields, Scalar dry_depth,
                                       const StepNow<Scalar>& now, std::int64_t cell, const IsOpen& is_open,
                                       const IsClosed& is_closed) {
  const Scalar depth = fields.depth[now.read + cell];
  Column<Scalar> force{};
  if (now.round > 0) {
    const Neighbourhood<Scalar> around(tiles, fields.depth + now.read, dry_depth, cell, is_closed);
    force = viscous_force(around.depth, around.of(fields.scratch_x + now.read_scratch),
                          around.of(fields.scratch_y + now.read_scratch), around.walls(fields.bed, is_open));
  }
  const auto relax = [&](Scalar& discharge, Scalar* scratch, Scalar pull) {
    const Scalar start = discharge / depth;
    Scalar& next = scratch[now.write_scratch + cell];
    if (now.round == 0) {
      next = start;
      return;
    }
    const Scalar last = scratch[now.read_scratch + cell];
    const Scalar improved = last + now.damping * ((start - last) + now.mixing * pull / depth);
    next = now.round == 1 ? improved : next + now.relaxation * (improved - next);
    if (now.last_round) discharge += 2 * depth * (next - start);
  };
  relax(fields.discharge_x[now.read + cell], fields.scratch_x, force.normal_discharge);
  relax(fields.discharge_y[now.read + cell], fields.scratch_y, force.tangent_discharge);
}

/// The copy of the concentration that a round of diffusion writes.
template <class Scalar>
SPATE_HOST_DEVICE std::int64_t diffused_copy(const StepNow<Scalar>& now) {
  return now.round % 2 == 0 ? now.write : now.read;
}

template <class Scalar, class IsClosed>
SPATE_HOST_DEVICE void diffusion_round(const TileGrid& tiles, const Water<Scalar>& fields, Scalar dry_depth,
                                       const StepNow<Scalar>& now, std::int64_t cell, const IsClosed& is_closed) {
  const Neighbourhood<Scalar> around(tiles, fields.depth + now.read, dry_depth, cell, is_closed);
  const Patch3x3<Scalar> old = around.of(fields.concentration + (now.read + now.write - diffused_copy(now)));
  const Scalar change = now.mixing * spread<Scalar>(old, mixing_depths(around.depth), 1, 1) / around.depth(0, 0);
  fields.concentration[diffused_copy(now) + cell] =
      add_with_carry(old(0, 0), change, fields.concentration_carry + cell);
}

/// `is_open(cell, side)` tells an open boundary from a wall, and `is_closed(cell, side)` finds one on an east or south
/// face.
template <class Scalar, class IsOpen, class IsClosed>
SPATE_HOST_DEVICE void mix_tile(const Team auto& team, const TileGrid& tiles, const Fields<Scalar>& fields,
                                Scalar dry_depth, const StepNow<Scalar>& now, int slot, const IsOpen& is_open,
                                const IsClosed& is_closed) {
  team.for_each(tile_size * tiles.cell_rows_in(tiles.positions[slot].row), [&](int index) {
    const std::int64_t cell = cell_index(slot, 0, 0) + index;
    if (fields.depth[now.read + cell] <= dry_depth) return;
    if (now.pass == Pass::viscosity) {
      viscosity_round(tiles, fields, dry_depth, now, cell, is_open, is_closed);
    } else {
      diffusion_round(tiles, fields, dry_depth, now, cell, is_closed);
    }
  });
}

}  // namespace spate
