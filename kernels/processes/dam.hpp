// Dams that fail during the run. Their bed sinks and their cells keep their depth, so no water is made or lost.
#pragma once

#include "processes/outlet.hpp"

namespace spate {

struct DamCell {
  std::int64_t index;
  double ground, top;
  double from_centre;  ///< of the breach, along the dam
};

struct Dam {
  const DamCell* cells;
  int cell_count;
  Breach breach;
  bool is_cut;               ///< or else the breach leaves the bed as it is, and an outlet passes its water
  const Outlet* level_pool;  ///< if so, its level is read in place of the cell's
  std::int64_t trigger_cell;
  double trigger_level;
  double* failure_time;    ///< infinite until it is known
  double* highest_levels;  ///< by cell, since bed plus maximum depth is no level where the bed sinks

  // With sub-grid terrain.
  const StoredShape* frames;  ///< for each cell, at even steps of the progress from 0 to 1
  int frame_count;
  double* shown_progress;  ///< that the fields have; negative at first
};

template <class Scalar>
SPATE_HOST_DEVICE void show_frames(const Ground<Scalar>& ground, std::int64_t cell, const StoredShape* frames,
                                   int count, double progress) {
  const int first = static_cast<int>(min(progress * (count - 1), count - 2.0));
  const auto between = [share = progress * (count - 1) - first](double from, double to) {
    return Scalar(from + share * (to - from));
  };
  ground.bed[cell] = between(frames[first].bed, frames[first + 1].bed);
  for_subgrid_values(
      [&](const char* /*feature*/, Scalar* field, double from, double to) SPATE_INLINE {
        if (field != nullptr) field[cell] = between(from, to);
      },
      ground.subgrid, frames[first].ground, frames[first + 1].ground);
}

/// The cells of one of the rank's own tiles that belong to a reservoir.
struct ReservoirTile {
  int slot, sum;
  std::uint16_t rows[tile_size];  ///< a bit for each column
};

struct DamView {
  static constexpr unsigned hooks = hook::catch_up | hook::next_stop | hook::add_sums;

  const Dam* dams;
  int dam_count;
  const ReservoirTile* reservoir_tiles;
  int reservoir_tile_count;
  int first_sum;  ///< of the depths in each reservoir

  template <class Scalar>
  SPATE_HOST_DEVICE void add_sums(const Team auto& team, const TileGrid& /*tiles*/, const Scalar* depths,
                                  ExactSum* sums) const {
    team.for_each(reservoir_tile_count, [&](int index) {
      const ReservoirTile& tile = reservoir_tiles[index];
      double total = 0;
      for (int row = 0; row < tile_size; ++row) {
        for (int column = 0; tile.rows[row] >> column != 0; ++column)
          total += (tile.rows[row] >> column & 1) != 0 ? depths[cell_index(tile.slot, column, row)] : 0;
      }
      add_exactly(team, sums[first_sum + tile.sum], total);
    });
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void catch_up(const Team auto& team, const Present<Scalar>& present,
                                  const Constants<Scalar>& constants, double time) const {
    const auto level_of = [&](std::int64_t cell) {
      return present.depth[cell] > constants.dry_depth ? present.level(cell) : -wall_height;
    };
    for (const Dam* dam = dams; dam != dams + dam_count; ++dam) {
      double failure_time = *dam->failure_time;
      const double level = dam->level_pool != nullptr ? dam->level_pool->pool_level() : level_of(dam->trigger_cell);
      if (failure_time > time && level >= dam->trigger_level) failure_time = time;
      const double progress = time < failure_time ? 0 : breach_progress(dam->breach, time - failure_time);
      const bool has_grown = progress != *dam->shown_progress;
      team.sync();
      if (team.is_first()) {
        *dam->failure_time = failure_time;
        *dam->shown_progress = progress;
      }

      team.for_each(dam->cell_count, [&](int index) {
        const DamCell& cell = dam->cells[index];
        dam->highest_levels[index] = max(dam->highest_levels[index], level_of(cell.index));
        if (dam->frame_count > 0) {
          if (has_grown)
            show_frames(present.ground, cell.index, dam->frames + std::int64_t{index} * dam->frame_count,
                        dam->frame_count, progress);
        } else if (time >= failure_time && dam->is_cut) {
          present.ground.bed[cell.index] =
              Scalar(breached_bed(dam->breach, progress, cell.from_centre, constants.cell_size, cell.ground, cell.top));
        }
      });
      team.sync();
    }
  }

  /// Steps land on the moment that a dam fails.
  [[nodiscard]] SPATE_HOST_DEVICE double next_stop(double time, double stop) const {
    for (int index = 0; index < dam_count; ++index) {
      if (*dams[index].failure_time > time) stop = min(stop, *dams[index].failure_time);
    }
    return stop;
  }
};

}  // namespace spate
