// Which cells of an adaptive grid need their children.
#pragma once

#include "physics/time_step.hpp"
#include "step/level_work.hpp"

namespace spate {

/// The fastest wave along an axis, over the signal speed that limits the step.
template <class Scalar>
SPATE_HOST_DEVICE Scalar wave_share(Scalar depth, Scalar velocity_x, Scalar velocity_y, Scalar gravity) {
  return (max(abs(velocity_x), abs(velocity_y)) + sqrt(gravity * depth)) /
         sqrt(signal_speed_squared(depth, velocity_x, velocity_y, Scalar(0), gravity));
}

/// Details of the level and the depth are set against the depth, or 1 m if that is more, and those of the discharge
/// against what a wave of that height carries.
template <class Scalar>
SPATE_HOST_DEVICE void judge_cell(const LevelWork<Scalar>& work, const Family<Scalar>& family, Verdict& verdict) {
  const StepData<Scalar>& coarse = work.coarse;
  const StepData<Scalar>& fine = work.fine;
  const int column = family.column;
  const int row = family.row;
  const TilePosition tile = coarse.tiles.positions[family.slot];
  const std::int64_t cell = family.parent;
  const auto state = [&](const Scalar* plane, std::int64_t at) { return plane[family.coarse_copy + at]; };
  const Scalar depth = state(coarse.depth, cell);
  // No bed stands more than 6 times the relief above the mean. Water arrives in a cell only on the finest level.
  if (depth <= 12 * work.relief[cell] + max(10 * fine.constants.dry_depth, Scalar(1.5) * fine.maxima.arrival_depth))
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
  bool at_front = false;
  const auto compare_with = [&](int east, int south, bool in_tile) SPATE_INLINE {
    const std::int64_t other =
        in_tile ? cell + south * tile_size + east : coarse.tiles.index_near(tile, column + east, row + south);
    const Scalar rise = coarse.bed[other] - coarse.bed[cell];
    if (rise > least_wall) return;
    const auto towards = [&](const Scalar* plane) { return predicted_detail(state(plane, cell), state(plane, other)); };
    at_front = at_front || 16 * towards(coarse.depth) > depth;
    height = max(height, max(towards(coarse.depth), predicted_detail(depth, state(coarse.depth, other) + rise)));
    discharge = max(discharge, max(towards(coarse.discharge_x), towards(coarse.discharge_y)));
    if (coarse.concentration != nullptr) solute = max(solute, towards(coarse.concentration));
  };
  compare_with(-1, 0, column > 0);
  compare_with(1, 0, column < tile_size - 1);
  compare_with(0, -1, row > 0);
  compare_with(0, 1, row < tile_size - 1);
  if (at_front) return verdict.add_significant(column, row, 1);  // at any threshold

  const Scalar scale = max(depth, Scalar(1));
  const Scalar detail =
      max(work.relief[cell], work.weight * max(height, discharge / sqrt(fine.constants.gravity * scale)));
  if (detail >= work.threshold * scale) {
    const Scalar share = wave_share(depth, state(coarse.discharge_x, cell) / depth,
                                    state(coarse.discharge_y, cell) / depth, fine.constants.gravity);
    verdict.add_significant(column, row, static_cast<float>(share * fine.cfl));
  }
  if (coarse.concentration == nullptr) return;
  verdict.solute_detail = max(verdict.solute_detail, static_cast<float>(work.weight * solute));
  verdict.concentration = max(verdict.concentration, static_cast<float>(state(coarse.concentration, cell)));
}

}  // namespace spate
