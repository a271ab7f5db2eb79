#include "solver/adaptive/verdicts.hpp"

#include <cmath>

#include "solver/adaptive/coarse_level.hpp"

namespace spate {

void follow_verdicts(std::span<const Piece> pieces, std::span<const Verdict> verdicts, const TileLayout& layout,
                     int reach, double solute_threshold, BlockFlags& split) {
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    const Piece& piece = pieces[index];
    const Verdict& verdict = verdicts[index];
    const Cell corner = layout.cell_of(cell_index(piece.slot, 0, 0));
    const auto mark = [&](const CellRange& cells, int margin) {
      if (cells.west <= cells.east)
        split.mark(grown({corner.column + cells.west, corner.row + cells.north, cells.east - cells.west + 1,
                          cells.south - cells.north + 1},
                         margin));
    };
    // A part of a cell is covered by the predicted details.
    mark(verdict.significant, static_cast<int>(std::lround(verdict.travel * reach)));
    mark(verdict.shallow, reach + clear_margin);
    if (verdict.solute_detail > solute_threshold)
      split.mark(grown({corner.column + piece.column, corner.row + piece.row, piece.width, piece.height}, reach));
  }
}

}  // namespace spate
