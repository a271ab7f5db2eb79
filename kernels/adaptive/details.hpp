// Which cells of an adaptive grid need their children.
#pragma once

#include "adaptive/work.hpp"
#include "physics/time_step.hpp"

namespace spate {

/// The fastest wave along an axis, over the signal speed that limits the step.
template <class Scalar>
SPATE_HOST_DEVICE Scalar wave_share(Scalar depth, Scalar velocity_x, Scalar velocity_y, Scalar gravity) {
  return (max(abs(velocity_x), abs(velocity_y)) + sqrt(gravity * depth)) /
         sqrt(signal_speed_squared(depth, velocity_x, velocity_y, Scalar(0), gravity));
}

/// The largest differences between a cell and its four neighbours.
template <class Scalar>
struct Jumps {
  Scalar depth, level, discharge, concentration;
};

template <class Scalar>
SPATE_HOST_DEVICE Jumps<Scalar> jumps_around(const LevelView<Scalar>& coarse, const Family<Scalar>& family) {
  const std::int64_t cell = family.parent;
  const auto beside = [&](int east, int south, bool in_tile) SPATE_INLINE {
    const std::int64_t other = in_tile ? cell + south * tile_size + east
                                       : coarse.tiles.index_near(coarse.tiles.positions[family.slot],
                                                                 family.column + east, family.row + south);
    return coarse.bed[other] - coarse.bed[cell] > least_wall ? cell : other;
  };
  const std::int64_t west = beside(-1, 0, family.column > 0);
  const std::int64_t east = beside(1, 0, family.column < tile_size - 1);
  const std::int64_t north = beside(0, -1, family.row > 0);
  const std::int64_t south = beside(0, 1, family.row < tile_size - 1);
  const auto largest = [&](const auto& value) SPATE_INLINE {
    const auto jump = [&](std::int64_t other) SPATE_INLINE { return abs(value(other) - value(cell)); };
    return max(max(jump(west), jump(east)), max(jump(north), jump(south)));
  };
  const auto in = [&](const Scalar* field) SPATE_INLINE {
    return largest([&](std::int64_t at) SPATE_INLINE { return field[family.coarse_copy + at]; });
  };
  const auto level = [&](std::int64_t at) SPATE_INLINE {
    return coarse.depth[family.coarse_copy + at] + (coarse.bed[at] - coarse.bed[cell]);
  };
  return {in(coarse.depth), largest(level), max(in(coarse.discharge_x), in(coarse.discharge_y)),
          coarse.concentration != nullptr ? in(coarse.concentration) : 0};
}

/// Details of the level and the depth are set against the depth, or 1 m if that is more, and those of the discharge
/// against what a wave of that height carries.
template <class Scalar>
SPATE_HOST_DEVICE void judge_cell(const LevelWork<Scalar>& work, const Family<Scalar>& family, Verdict& verdict) {
  const LevelView<Scalar>& coarse = work.coarse;
  const LevelView<Scalar>& fine = work.fine;
  const int column = family.column;
  const int row = family.row;
  const TilePosition tile = coarse.tiles.positions[family.slot];
  const std::int64_t cell = family.parent;
  const auto state = [&](const Scalar* field, std::int64_t at) { return field[family.coarse_copy + at]; };
  const Scalar depth = state(coarse.depth, cell);
  // No bed stands more than 6 times the relief above the mean. Water arrives in a cell only on the finest level.
  if (depth <= 12 * work.relief[cell] + max(10 * fine.constants.dry_depth, Scalar(1.5) * fine.constants.arrival_depth))
    return verdict.shallow.add(column, row);
  if (coarse.concentration == nullptr && verdict.significant.holds(column, row)) return;

  Scalar height = 0;
  Scalar discharge = 0;
  Scalar solute = 0;
  if (!coarse.leaves.has(tile, column, row)) {
    height = family
                 .children([&](std::int64_t child) {
                   return fine.depth[family.fine_copy + child] + (fine.bed[child] - fine.bed[family.first_child]);
                 })
                 .detail();
    discharge = max(family.values(fine.discharge_x + family.fine_copy).detail(),
                    family.values(fine.discharge_y + family.fine_copy).detail());
    if (fine.concentration != nullptr) solute = family.values(fine.concentration + family.fine_copy).detail();
  }
  const Jumps<Scalar> jumps = jumps_around(coarse, family);
  const bool at_front = 16 * predicted_detail(jumps.depth) > depth;
  if (at_front) return verdict.add_significant(column, row, 1);  // at any threshold
  height = max(height, predicted_detail(max(jumps.depth, jumps.level)));
  discharge = max(discharge, predicted_detail(jumps.discharge));
  solute = max(solute, predicted_detail(jumps.concentration));

  const Scalar scale = max(depth, Scalar(1));
  const Scalar least_height = work.threshold * scale;
  if (max(work.relief[cell], work.weight * height) >= least_height ||
      square(work.weight * discharge) >= square(least_height) * (fine.constants.gravity * scale)) {
    const Scalar share = wave_share(depth, state(coarse.discharge_x, cell) / depth,
                                    state(coarse.discharge_y, cell) / depth, fine.constants.gravity);
    verdict.add_significant(column, row, static_cast<float>(share * fine.constants.cfl));
  }
  if (coarse.concentration == nullptr) return;
  verdict.solute_detail = max(verdict.solute_detail, static_cast<float>(work.weight * solute));
  verdict.concentration = max(verdict.concentration, static_cast<float>(state(coarse.concentration, cell)));
}

}  // namespace spate
