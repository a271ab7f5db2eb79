// What each level does in a step, as long as the refinement stays the same.
#pragma once

#include "adaptive/transfer.hpp"
#include "core/faces.hpp"
#include "parallel/tile_layout.hpp"
#include "solver/adaptive/refinement.hpp"

namespace spate {

struct InterfaceProbe {
  Face face;
  int record;
};

struct LevelLists {
  bool has_leaves = false;           ///< other than blocks of wall
  std::vector<Role> roles;           ///< by slot: a tile is computed if it holds a leaf
  std::vector<std::uint8_t> leaves;  ///< by block; for level 0, by the blocks of level 1
  /// The kernels read three cells beyond a tile. Where those, or cells of the tile, are not leaves, they get working
  /// copies from the children, and the children of these pieces from their parents.
  std::vector<Piece> averaged, spread;
  std::vector<InterfaceCell> interfaces;
  std::vector<InterfaceProbe> probes;  ///< at the interfaces with both neighbouring levels
};

struct StepLists {
  std::vector<LevelLists> levels;
  int interface_records = 0;
};

StepLists list_work(const Refinement& refinement, const std::vector<const TileLayout*>& layouts);

/// What finer cells have passed to a level since its last step.
struct Owed {
  double water = 0, solute = 0;
};

Owed owed_across(const std::vector<InterfaceCell>& interfaces, const std::vector<FluxRecord>& records);

/// Adds a window within one tile, unless that tile is all wall.
void add_piece(std::vector<Piece>& pieces, const TileLayout& layout, const Window& window);

}  // namespace spate
