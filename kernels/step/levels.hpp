// What passes between two levels of an adaptive grid. Each level is an ordinary grid of tiles, stepped by the ordinary
// kernels. For teams, see plan.hpp.
#pragma once

#include <type_traits>

#include "physics/haar.hpp"
#include "step/activity.hpp"
#include "step/pass_order.hpp"
#include "step/sources.hpp"
#include "step/workspace.hpp"

namespace spate {

/// Some coarse cells of one tile.
struct Piece {
  int slot;
  std::uint8_t column, row, width, height;
};

/// A coarse leaf beside finer cells. Its own taps come first, and then theirs.
struct Seam {
  std::int64_t cell;
  int first_record, coarse_count, fine_count;
};

/// Some cells of a piece, as their first and last column and row in the tile. Empty if the first lie beyond the last.
struct CellRange {
  std::uint8_t west = tile_size, north = tile_size, east = 0, south = 0;

  SPATE_HOST_DEVICE void add(int column, int row) {
    west = column < west ? column : west;
    east = column > east ? column : east;
    north = row < north ? row : north;
    south = row > south ? row : south;
  }
};

/// What a piece needs.
struct Verdict {
  CellRange significant;
  CellRange shallow;                   ///< too near to running dry for coarse cells
  float solute_detail, concentration;  ///< the largest of each
};

enum class Transfer : std::uint8_t {
  follow,   ///< the coarse level takes up the step that the finest has planned
  average,  ///< a working copy of the children's means
  spread,   ///< a working copy for the children
  coarsen,  ///< the coarse cells become leaves
  refine,   ///< their children do
  judge,
  mend_seams,
  fold_maxima,  ///< into the finest level, which is then `fine`
  clear_maxima,
};

template <class Scalar>
struct LevelWork {
  Transfer transfer;
  StepData<Scalar> fine, coarse;
  int across, down;  ///< fine cells to a coarse one
  int count;
  const Piece* pieces;
  const Seam* seams;
  Verdict* verdicts;
  const Scalar* relief;  ///< a coarse plane: the largest weighted detail of the bed, at or below each cell
  Scalar threshold, weight;
  Scalar datum_gap;  ///< the coarse level's datum above the fine one's
};

/// A coarse cell and its children, in the present copy of the state.
template <class Scalar>
class Family {
 public:
  SPATE_HOST_DEVICE Family(const LevelWork<Scalar>& work, int slot, int column, int row)
      : parent(cell_index(slot, column, row)),
        fine_copy(copy_offset(work.fine, work.fine.clock->current)),
        coarse_copy(copy_offset(work.coarse, work.fine.clock->current)),
        east_(work.across - 1),
        south_((work.down - 1) * tile_size) {
    const TilePosition tile = work.coarse.tiles.positions[slot];
    const unsigned x = (tile.column * tile_size + column) * work.across;
    const unsigned y = (tile.row * tile_size + row) * work.down;
    first_child = cell_index(work.fine.tiles.slot(x / tile_size, y / tile_size), x % tile_size, y % tile_size);
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE auto children(const Function& function) const
      -> Children<decltype(function(std::int64_t{}))> {
    return {function(first_child), function(first_child + east_), function(first_child + south_),
            function(first_child + south_ + east_)};
  }
  [[nodiscard]] SPATE_HOST_DEVICE Children<Scalar> values(const Scalar* plane) const {
    return children([&](std::int64_t child) { return plane[child]; });
  }

  std::int64_t parent, first_child = 0, fine_copy, coarse_copy;

 private:
  int east_, south_;
};

/// With `Number` double, what rounding takes goes into the carries, so that no water and no solute is lost.
template <class Number, class Scalar>
SPATE_HOST_DEVICE void put_water(const StepData<Scalar>& data, std::int64_t copy, std::int64_t cell, Number depth,
                                 Number concentration) {
  data.depth[copy + cell] = Scalar(positive_part(depth));
  data.depth_carry[cell] = Scalar(depth - data.depth[copy + cell]);
  if (data.concentration == nullptr) return;
  data.concentration[copy + cell] = Scalar(concentration);
  data.concentration_carry[cell] = Scalar(concentration - data.concentration[copy + cell]);
}

template <bool exact, class Scalar>
SPATE_HOST_DEVICE auto with_carry(const Scalar* state, const Scalar* carry, std::int64_t copy, std::int64_t cell) {
  if constexpr (exact) {
    return double{state[copy + cell]} + carry[cell];
  } else {
    return state[copy + cell];
  }
}

template <bool exact, class Scalar>
SPATE_HOST_DEVICE void average_children(const LevelWork<Scalar>& work, const Family<Scalar>& family) {
  const StepData<Scalar>& fine = work.fine;
  const auto depth_of = [&](std::int64_t child) {
    return with_carry<exact>(fine.depth, fine.depth_carry, family.fine_copy, child);
  };
  const auto depth = family.children(depth_of).mean();
  auto concentration = 0 * depth;
  if (fine.concentration != nullptr && depth > 0) {
    concentration = family
                        .children([&](std::int64_t child) {
                          return depth_of(child) * with_carry<exact>(fine.concentration, fine.concentration_carry,
                                                                     family.fine_copy, child);
                        })
                        .mean() /
                    depth;
  }
  put_water(work.coarse, family.coarse_copy, family.parent, depth, concentration);
  const Scalar moves = depth > fine.constants.dry_depth ? 1 : 0;
  work.coarse.discharge_x[family.coarse_copy + family.parent] =
      moves * family.values(fine.discharge_x + family.fine_copy).mean();
  work.coarse.discharge_y[family.coarse_copy + family.parent] =
      moves * family.values(fine.discharge_y + family.fine_copy).mean();
}

/// The details of the level and of the discharge are zero, so still water stays still. Should a child's bed stand out
/// of the water, the depths are evened out as far as keeps them above zero.
template <bool exact, class Scalar>
SPATE_HOST_DEVICE void spread_to_children(const LevelWork<Scalar>& work, const Family<Scalar>& family) {
  const StepData<Scalar>& fine = work.fine;
  const StepData<Scalar>& coarse = work.coarse;
  const auto depth = with_carry<exact>(coarse.depth, coarse.depth_carry, family.coarse_copy, family.parent);
  using Number = std::remove_const_t<decltype(depth)>;
  const Number concentration =
      coarse.concentration != nullptr
          ? with_carry<exact>(coarse.concentration, coarse.concentration_carry, family.coarse_copy, family.parent)
          : 0;
  const auto bed_of = [&](std::int64_t child) { return Number{fine.bed[child]} - fine.bed[family.first_child]; };
  const Children<Number> beds = family.children(bed_of);
  const Number peak = max(max(beds.north_west, beds.north_east), max(beds.south_west, beds.south_east)) - beds.mean();
  const Number share = peak > positive_part(depth) ? positive_part(depth) / peak : 1;
  static_cast<void>(family.children([&](std::int64_t child) {
    put_water<Number>(fine, family.fine_copy, child, depth + share * (beds.mean() - bed_of(child)), concentration);
    fine.discharge_x[family.fine_copy + child] = coarse.discharge_x[family.coarse_copy + family.parent];
    fine.discharge_y[family.fine_copy + child] = coarse.discharge_y[family.coarse_copy + family.parent];
    return Scalar(0);
  }));
  if constexpr (exact)
    fine.wetness[(family.fine_copy + family.first_child) / tile_cells] = wetness::everywhere | wetness::unsettled;
}

/// Details of the level and the depth are set against the depth, or 1 m if that is more, and those of the discharge
/// against what a wave of that height carries.
template <class Scalar>
SPATE_HOST_DEVICE void judge_cell(const LevelWork<Scalar>& work, int slot, int column, int row, Verdict& verdict) {
  const StepData<Scalar>& coarse = work.coarse;
  const StepData<Scalar>& fine = work.fine;
  const Family<Scalar> family(work, slot, column, row);
  const std::int64_t cell = family.parent;
  const auto state = [&](const Scalar* plane, std::int64_t at) { return plane[family.coarse_copy + at]; };
  const Scalar depth = state(coarse.depth, cell);
  // No bed stands more than 6 times the relief above the mean. Water arrives in a cell only on the finest level.
  if (depth <= 12 * work.relief[cell] + max(10 * fine.constants.dry_depth, Scalar(1.5) * fine.maxima.arrival_depth))
    return verdict.shallow.add(column, row);

  Scalar height = 0;
  Scalar discharge = 0;
  Scalar solute = 0;
  if (!coarse.leaves.has(coarse.tiles.positions[slot], column, row)) {
    height = family
                 .children([&](std::int64_t child) {
                   return fine.depth[family.fine_copy + child] + (fine.bed[child] - fine.bed[family.first_child]);
                 })
                 .detail();
    discharge = max(family.values(fine.discharge_x + family.fine_copy).detail(),
                    family.values(fine.discharge_y + family.fine_copy).detail());
    if (fine.concentration != nullptr) solute = family.values(fine.concentration + family.fine_copy).detail();
  }
  for (int index = 0; index < side_count; ++index) {
    const auto side = static_cast<Side>(index);
    const std::int64_t other =
        coarse.tiles.index_near(coarse.tiles.positions[slot], column + column_step(side), row + row_step(side));
    const Scalar rise = coarse.bed[other] - coarse.bed[cell];
    if (rise > least_wall) continue;
    const auto towards = [&](const Scalar* plane) { return predicted_detail(state(plane, cell), state(plane, other)); };
    if (16 * towards(coarse.depth) > depth) return verdict.significant.add(column, row);  // a front, at any threshold
    height = max(height, max(towards(coarse.depth), predicted_detail(depth, state(coarse.depth, other) + rise)));
    discharge = max(discharge, max(towards(coarse.discharge_x), towards(coarse.discharge_y)));
    if (coarse.concentration != nullptr) solute = max(solute, towards(coarse.concentration));
  }
  const Scalar scale = max(depth, Scalar(1));
  const Scalar detail =
      max(work.relief[cell], work.weight * max(height, discharge / sqrt(fine.constants.gravity * scale)));
  if (detail >= work.threshold * scale) verdict.significant.add(column, row);
  if (coarse.concentration == nullptr) return;
  verdict.solute_detail = max(verdict.solute_detail, static_cast<float>(work.weight * solute));
  verdict.concentration = max(verdict.concentration, static_cast<float>(state(coarse.concentration, cell)));
}

/// After the step: the coarse cell has gained or lost through these faces what its own fluxes say. It gets what the
/// fine cells gave or took instead.
template <class Scalar>
SPATE_HOST_DEVICE void mend_seam(const LevelWork<Scalar>& work, const Seam& seam) {
  double depth = 0;
  double solute = 0;
  for (int index = 0; index < seam.coarse_count + seam.fine_count; ++index) {
    TapRecord& record = work.coarse.seam_records[seam.first_record + index];
    const double area = index < seam.coarse_count ? square(work.coarse.cell_size)
                                                  : square(work.fine.cell_size) * work.across * work.down;
    depth += (record.forward - record.backward) / area;
    solute += (record.solute_forward - record.solute_backward) / area;
    record = {};
  }
  const std::int64_t copy = work.coarse.now->write;
  const CellWater water = mixed(get_water(work.coarse, copy, seam.cell), depth, solute);
  put_water(work.coarse, copy, seam.cell, water.depth, water.concentration);
}

/// Those that are the same in all of a coarse cell.
template <class Scalar, class Visit>
SPATE_HOST_DEVICE void for_plain_maxima(const Visit& visit) {
  visit(&Maxima<Scalar>::speed_squared);
  visit(&Maxima<Scalar>::discharge_squared);
  visit(&Maxima<Scalar>::concentration);
  visit(&Maxima<Scalar>::aidr_class);
  visit(&Maxima<Scalar>::defra_rating);
  visit(&Maxima<Scalar>::signal_speed_squared);
}

/// Each of the finest cells under a coarse one takes its maxima, with the depths of its own bed.
template <class Scalar>
SPATE_HOST_DEVICE void fold_maxima(const LevelWork<Scalar>& work, const Family<Scalar>& family, int slot, int column,
                                   int row) {
  const Maxima<Scalar>& from = work.coarse.maxima;
  const Maxima<Scalar>& to = work.fine.maxima;
  const std::int64_t parent = family.parent;
  if (from.depth[parent] == 0) return;
  const TilePosition tile = work.coarse.tiles.positions[slot];
  for (int index = 0; index < work.across * work.down; ++index) {
    const unsigned x = (tile.column * tile_size + column) * work.across + index % work.across;
    const unsigned y = (tile.row * tile_size + row) * work.down + index / work.across;
    const int fine_slot = work.fine.tiles.slot(x / tile_size, y / tile_size);
    const std::int64_t cell = cell_index(fine_slot, x % tile_size, y % tile_size);
    const auto take = [&](Scalar* maximum, Scalar value) { maximum[cell] = max(maximum[cell], value); };
    const Scalar deeper = (work.coarse.bed[parent] + work.datum_gap) - work.fine.bed[cell];
    if (to.time_of_max_depth != nullptr && from.depth[parent] + deeper > to.depth[cell])
      to.time_of_max_depth[cell] = from.time_of_max_depth[parent];
    take(to.depth, from.depth[parent] + deeper);
    take(to.total_depth_squared, square(sqrt(from.total_depth_squared[parent]) + deeper));
    for_plain_maxima<Scalar>([&](auto member) {
      if (to.*member != nullptr) take(to.*member, (from.*member)[parent]);
    });
    // A tile that is computed counts the time itself, leaves or not.
    if (to.duration != nullptr && work.fine.tiles.roles[fine_slot] == Role::ghost)
      to.duration[cell] = add_with_carry(to.duration[cell], from.duration[parent] + from.duration_carry[parent],
                                         to.duration_carry + cell);
  }
  if (from.duration != nullptr) from.duration[parent] = from.duration_carry[parent] = 0;
}

template <class Scalar>
SPATE_HOST_DEVICE void clear_maxima(const Maxima<Scalar>& maxima, std::int64_t cell) {
  maxima.depth[cell] = maxima.total_depth_squared[cell] = 0;
  if (maxima.duration != nullptr) maxima.duration[cell] = maxima.duration_carry[cell] = 0;
  for_plain_maxima<Scalar>([&](auto member) {
    if (maxima.*member != nullptr) (maxima.*member)[cell] = 0;
  });
}

struct OneMember {
  template <class Function>
  SPATE_HOST_DEVICE static void for_area(int width, int height, const Function& function) {
    for (int row = 0; row < height; ++row) {
      for (int column = 0; column < width; ++column) function(column, row);
    }
  }
};

/// Calls `visit(column, row)` for the piece's cells that are in the domain.
template <class Team, class Scalar, class Visit>
SPATE_HOST_DEVICE void for_piece(const Team& team, const LevelWork<Scalar>& work, const Piece& piece,
                                 const Visit& visit) {
  team.for_area(piece.width, piece.height, [&](int across, int down) {
    if (work.coarse.bed[cell_index(piece.slot, piece.column + across, piece.row + down)] < least_wall)
      visit(piece.column + across, piece.row + down);
  });
}

/// One item of the work.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void transfer_item(const Team& team, const LevelWork<Scalar>& work, int item) {
  const auto for_families = [&](const auto& visit) {
    const Piece piece = work.pieces[item];
    for_piece(team, work, piece, [&](int column, int row) {
      visit(Family<Scalar>(work, piece.slot, column, row), piece.slot, column, row);
    });
  };
  switch (work.transfer) {
    case Transfer::average:
      return for_families([&](const Family<Scalar>& family, int, int, int) { average_children<false>(work, family); });
    case Transfer::coarsen:
      return for_families([&](const Family<Scalar>& family, int, int, int) { average_children<true>(work, family); });
    case Transfer::spread:
      return for_families(
          [&](const Family<Scalar>& family, int, int, int) { spread_to_children<false>(work, family); });
    case Transfer::refine:
      return for_families([&](const Family<Scalar>& family, int, int, int) { spread_to_children<true>(work, family); });
    case Transfer::fold_maxima:
      return for_families([&](const Family<Scalar>& family, int slot, int column, int row) {
        fold_maxima(work, family, slot, column, row);
      });
    case Transfer::clear_maxima:
      return for_families(
          [&](const Family<Scalar>& family, int, int, int) { clear_maxima(work.coarse.maxima, family.parent); });
    case Transfer::mend_seams:
      return mend_seam(work, work.seams[item]);
    case Transfer::judge: {
      const Piece piece = work.pieces[item];
      Verdict verdict{};
      for_piece(OneMember{}, work, piece,
                [&](int column, int row) { judge_cell(work, piece.slot, column, row, verdict); });
      work.verdicts[item] = verdict;
      return;
    }
    case Transfer::follow: {
      Clock clock = *work.fine.clock;
      *work.coarse.now = describe_pass(clock, work.coarse, true);
    }
  }
}

/// Whether each item is for one member of a team, not for all of it.
SPATE_HOST_DEVICE bool is_for_one(Transfer transfer) {
  return transfer == Transfer::judge || transfer == Transfer::mend_seams || transfer == Transfer::follow;
}

}  // namespace spate
