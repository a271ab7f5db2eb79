// The maxima that an adaptive grid's coarse cells have gathered.
#pragma once

#include "adaptive/work.hpp"

namespace spate {

/// One of the finest cells takes the maxima of the coarse cell over it, with the depths of its own bed.
template <class Scalar>
SPATE_HOST_DEVICE void fold_into(const LevelWork<Scalar>& work, std::int64_t parent, std::int64_t cell) {
  const Maxima<Scalar>& from = work.coarse.maxima;
  const Maxima<Scalar>& to = work.fine.maxima;
  const auto take = [&](Scalar* maximum, Scalar value) { maximum[cell] = max(maximum[cell], value); };
  const Scalar deeper = (work.coarse.bed[parent] + work.datum_gap) - work.fine.bed[cell];
  if (to.time_of_max_depth != nullptr && from.depth[parent] + deeper > to.depth[cell])
    to.time_of_max_depth[cell] = from.time_of_max_depth[parent];
  take(to.depth, from.depth[parent] + deeper);
  if (to.wave_arrival_time[cell] == 0 && to.depth[cell] >= to.base_depth[cell] + work.fine.constants.arrival_rise) {
    const Scalar time = from.wave_arrival_time[parent];
    to.wave_arrival_time[cell] = time > 0 ? time : Scalar(work.fine.clock->time);
  }
  take(to.total_depth_squared, square(sqrt(from.total_depth_squared[parent]) + deeper));
  for_each_field(
      [&](const FieldSpec& spec, Scalar* fine, const Scalar* coarse) SPATE_INLINE {
        if (spec.is(FieldSpec::plain_maximum) && fine != nullptr) take(fine, coarse[parent]);
      },
      work.fine, work.coarse);
  // A tile that is computed counts the time itself, leaves or not.
  if (to.duration != nullptr && work.fine.tiles.roles[cell / tile_cells] == Role::ghost)
    to.duration[cell] = add_with_carry(to.duration[cell], from.duration[parent] + from.duration_carry[parent],
                                       to.duration_carry + cell);
}

template <class Scalar>
SPATE_HOST_DEVICE void fold_maxima(const LevelWork<Scalar>& work, const Family<Scalar>& family) {
  const Maxima<Scalar>& from = work.coarse.maxima;
  if (from.depth[family.parent] == 0) return;
  const TilePosition tile = work.coarse.tiles.positions[family.slot];
  const unsigned west = (tile.column * tile_size + family.column) * work.across;
  const unsigned north = (tile.row * tile_size + family.row) * work.down;
  for (unsigned y = north; y < north + work.down; ++y) {
    for (unsigned x = west; x < west + work.across; ++x)
      fold_into(work, family.parent,
                cell_index(work.fine.tiles.slot(x / tile_size, y / tile_size), x % tile_size, y % tile_size));
  }
  if (from.duration != nullptr) from.duration[family.parent] = from.duration_carry[family.parent] = 0;
}

template <class Scalar>
SPATE_HOST_DEVICE void clear_maxima(const Fields<Scalar>& fields, std::int64_t cell) {
  const Maxima<Scalar>& maxima = fields.maxima;
  maxima.depth[cell] = maxima.total_depth_squared[cell] = 0;
  if (maxima.duration != nullptr) maxima.duration[cell] = maxima.duration_carry[cell] = 0;
  for_each_field(
      [&](const FieldSpec& spec, Scalar* field) SPATE_INLINE {
        if (spec.is(FieldSpec::plain_maximum) && field != nullptr) field[cell] = 0;
      },
      fields);
}

}  // namespace spate
