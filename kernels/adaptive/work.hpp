// A piece of work between two levels of an adaptive grid, and the cells that it concerns.
#pragma once

#include "physics/haar.hpp"
#include "step/flux_record.hpp"
#include "step/grid_view.hpp"
#include "step/pass_order.hpp"
#include "step/team.hpp"

namespace spate {

/// Some coarse cells of one block. Their children lie in one tile.
struct Piece {
  int slot;
  std::uint8_t column, row, width, height;
};

/// A coarse leaf beside finer cells. Its own probes come first, and then theirs.
struct InterfaceCell {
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

  [[nodiscard]] SPATE_HOST_DEVICE bool holds(int column, int row) const {
    return column >= west && column <= east && row >= north && row <= south;
  }
};

/// What a piece needs.
struct Verdict {
  CellRange significant;
  CellRange shallow;                   ///< too near to running dry for coarse cells
  float solute_detail, concentration;  ///< the largest of each
  float travel;  ///< the most of the finest cells that a wave from the significant ones can cross in a step

  SPATE_HOST_DEVICE void add_significant(int column, int row, float cells_a_step) {
    significant.add(column, row);
    travel = max(travel, cells_a_step);
  }
};

enum class Transfer : std::uint8_t {
  follow,   ///< the coarse level takes up the step that the finest has planned
  average,  ///< a working copy of the children's means
  spread,   ///< a working copy for the children
  coarsen,  ///< the coarse cells become leaves
  refine,   ///< their children do
  judge,
  reflux,
  fold_maxima,  ///< into the finest level, which is then `fine`
  clear_maxima,
};

/// A coarse level's part in the step that the finest has planned.
struct Pace {
  double since;  ///< the time of its state
  int period;    ///< the finest level's steps to one of its own
  bool waits;    ///< it has water, and sits this step out
};

template <class Scalar>
struct LevelView : GridView<Scalar> {
  BlockMask leaves;        ///< the cells that hold the solution
  bool sat_out_odd_steps;  ///< its copies do not change places in the steps that it sits out

  [[nodiscard]] SPATE_HOST_DEVICE int present_copy(const Clock& shared) const {
    return shared.current ^ (sat_out_odd_steps ? 1 : 0);
  }
};

template <class Scalar>
struct LevelWork {
  Transfer transfer;
  LevelView<Scalar> fine, coarse;
  int across, down;  ///< fine cells to a coarse one
  int count;
  const Piece* pieces;
  const InterfaceCell* interfaces;
  FluxRecord* interface_records;
  Verdict* verdicts;
  const Scalar* relief;  ///< a coarse field: the largest weighted detail of the bed, at or below each cell
  Scalar threshold, weight;
  Scalar datum_gap;  ///< the coarse level's datum above the fine one's
  Pace pace;
};

/// A coarse cell and its children, in the present copy of the state.
template <class Scalar>
class Family {
 public:
  /// Of the piece's first cell.
  SPATE_HOST_DEVICE Family(const LevelWork<Scalar>& work, const Piece& piece)
      : slot(piece.slot),
        column(piece.column),
        row(piece.row),
        parent(cell_index(slot, column, row)),
        fine_copy(work.fine.tiles.copy_offset(work.fine.present_copy(*work.fine.clock))),
        coarse_copy(work.coarse.tiles.copy_offset(work.coarse.present_copy(*work.coarse.clock))),
        east_(work.across - 1),
        south_((work.down - 1) * tile_size) {
    const TilePosition tile = work.coarse.tiles.positions[slot];
    const unsigned x = (tile.column * tile_size + column) * work.across;
    const unsigned y = (tile.row * tile_size + row) * work.down;
    first_child = cell_index(work.fine.tiles.slot(x / tile_size, y / tile_size), x % tile_size, y % tile_size);
  }

  /// Of another cell of the piece.
  [[nodiscard]] SPATE_HOST_DEVICE Family moved(int across, int down) const {
    Family other = *this;
    other.column += across;
    other.row += down;
    other.parent += down * tile_size + across;
    other.first_child += down * (south_ + tile_size) + across * (east_ + 1);
    return other;
  }

  template <class Function>
  [[nodiscard]] SPATE_HOST_DEVICE auto children(const Function& function) const
      -> Children<decltype(function(std::int64_t{}))> {
    return {function(first_child), function(first_child + east_), function(first_child + south_),
            function(first_child + south_ + east_)};
  }
  [[nodiscard]] SPATE_HOST_DEVICE Children<Scalar> values(const Scalar* field) const {
    return children([&](std::int64_t child) { return field[child]; });
  }

  int slot, column, row;
  std::int64_t parent, first_child = 0, fine_copy, coarse_copy;

 private:
  int east_, south_;
};

}  // namespace spate
