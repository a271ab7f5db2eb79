// The passes of viscosity and diffusion. They come before the flow, and change its present state.
#pragma once

#include "physics/mixing.hpp"
#include "step/workspace.hpp"

namespace spate {

/// A wet cell and its neighbours.
template <class Scalar>
class Neighbourhood {
 public:
  SPATE_HOST_DEVICE Neighbourhood(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot, int column,
                                  int row) {
    for (int dy = 0; dy < 3; ++dy) {
      for (int dx = 0; dx < 3; ++dx) {
        cells_[dy][dx] = data.tiles.index_near(data.tiles.positions[slot], column + dx - 1, row + dy - 1);
        const Scalar there = data.depth[now.read + cells_[dy][dx]];
        depth.values[dy][dx] = there > data.constants.dry_depth ? there : 0;
      }
    }
  }

  /// Zero in dry cells, whatever the plane holds there.
  [[nodiscard]] SPATE_HOST_DEVICE Patch3x3<Scalar> of(const Scalar* plane) const {
    Patch3x3<Scalar> patch;
    for (int dy = 0; dy < 3; ++dy) {
      for (int dx = 0; dx < 3; ++dx) patch.values[dy][dx] = depth.values[dy][dx] > 0 ? plane[cells_[dy][dx]] : 0;
    }
    return patch;
  }

  /// 1 towards a dry bank above the water or a wall of the rim, and 0 elsewhere.
  [[nodiscard]] SPATE_HOST_DEVICE Sides<Scalar> walls(const StepData<Scalar>& data) const {
    const std::int64_t cell = cells_[1][1];
    return for_sides([&](Side side) {
      const Scalar rise = data.bed[cells_[1 + row_step(side)][1 + column_step(side)]] - data.bed[cell];
      if (depth(column_step(side), row_step(side)) > 0 || rise < depth(0, 0)) return Scalar(0);
      if (rise < least_wall || data.rim.first == nullptr) return Scalar(1);
      for (int index = data.rim.first[cell / tile_cells]; index < data.rim.first[cell / tile_cells + 1]; ++index) {
        const RimCell& rim = data.rim.items[index];
        if (cell_index(0, rim.column, rim.row) == cell % tile_cells &&
            rim.boundary[static_cast<int>(side)] != no_boundary)
          return Scalar(0);
      }
      return Scalar(1);
    });
  }

  Patch3x3<Scalar> depth;

 private:
  std::int64_t cells_[3][3];
};

/// The unknown is the velocity at half the step. Round zero sets it to the present one, and the last round takes it on
/// to the step's end. Every round keeps the momentum.
template <class Scalar>
SPATE_HOST_DEVICE void viscosity_round(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot, int column,
                                       int row) {
  const std::int64_t cell = cell_index(slot, column, row);
  const Scalar depth = data.depth[now.read + cell];
  Column<Scalar> force{};
  if (now.round > 0) {
    const Neighbourhood<Scalar> around(data, now, slot, column, row);
    force = viscous_force(around.depth, around.of(data.scratch_x + now.read_scratch),
                          around.of(data.scratch_y + now.read_scratch), around.walls(data));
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
  relax(data.discharge_x[now.read + cell], data.scratch_x, force.normal_discharge);
  relax(data.discharge_y[now.read + cell], data.scratch_y, force.tangent_discharge);
}

/// The copy of the concentration that a round of diffusion writes.
template <class Scalar>
SPATE_HOST_DEVICE std::int64_t diffused_copy(const StepNow<Scalar>& now) {
  return now.round % 2 == 0 ? now.write : now.read;
}

template <class Scalar>
SPATE_HOST_DEVICE void diffusion_round(const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot, int column,
                                       int row) {
  const std::int64_t cell = cell_index(slot, column, row);
  const Neighbourhood<Scalar> around(data, now, slot, column, row);
  const Patch3x3<Scalar> old = around.of(data.concentration + (now.read + now.write - diffused_copy(now)));
  const Scalar change = now.mixing * spread<Scalar>(old, mixing_depths(around.depth), 1, 1) / around.depth(0, 0);
  data.concentration[diffused_copy(now) + cell] = add_with_carry(old(0, 0), change, data.concentration_carry + cell);
}

/// For teams, see plan.hpp.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void mix_tile(const Team& team, const StepData<Scalar>& data, const StepNow<Scalar>& now, int slot) {
  team.for_each(tile_size * data.tiles.cell_rows_in(data.tiles.positions[slot].row), [&](int index) {
    if (data.depth[now.read + cell_index(slot, 0, 0) + index] <= data.constants.dry_depth) return;
    if (now.pass == Pass::viscosity) {
      viscosity_round(data, now, slot, index % tile_size, index / tile_size);
    } else {
      diffusion_round(data, now, slot, index % tile_size, index / tile_size);
    }
  });
}

}  // namespace spate
