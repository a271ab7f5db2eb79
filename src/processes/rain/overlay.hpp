// How a grid's cells lie on the pixels of a map of rain. A cell gets each pixel's rain by the share of its area that
// lies in it, so the volume is kept.
#pragma once

#include <array>

#include "core/cell_set.hpp"
#include "step/tiles.hpp"

namespace spate {

struct PixelShare {
  std::size_t pixel;
  double share;
  bool operator==(const PixelShare&) const = default;
};

/// The cells of a tile that lie alike are one class.
struct TileClasses {
  std::array<std::uint8_t, tile_cells> of_cell{};
  std::vector<std::vector<PixelShare>> shares;  ///< by class. They add up to less than 1 beyond the map.
};

struct RainOverlay {
  Grid grid;  ///< the finest
  Window pixels;
  std::function<Point(Point)> pixel_at;
  CellSet left_out;  ///< of the means over coarser cells

  /// Of a grid with the same corner, whose cells are the means of `ratio` by `ratio` of the finest. It depends on
  /// nothing but the tile, so all ranks get the same bits.
  [[nodiscard]] TileClasses classes_of(TilePosition tile, int ratio) const;
};

}  // namespace spate
