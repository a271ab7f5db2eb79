// The flooded part of a grid, in few enough pixels for a page.
#pragma once

#include <filesystem>

#include "core/grid.hpp"

namespace spate {

/// Each pixel stands for `factor` by `factor` cells.
struct View {
  Grid grid;
  Window cells;
  std::int64_t factor = 1;

  [[nodiscard]] int width() const { return static_cast<int>((cells.width + factor - 1) / factor); }
  [[nodiscard]] int height() const { return static_cast<int>((cells.height + factor - 1) / factor); }
  [[nodiscard]] double pixel_size() const { return static_cast<double>(factor) * grid.cell_size; }
  [[nodiscard]] Point corner() const {
    return grid.centre({cells.column, cells.row}) + 0.5 * grid.cell_size * Point{-1, 1};
  }

  /// With the pixels as its cells.
  [[nodiscard]] Grid as_grid() const { return {width(), height(), corner().x, corner().y, pixel_size(), grid.crs}; }

  /// The same cells, in at most that many pixels.
  [[nodiscard]] View within(double pixels) const;
};

/// Round the cells that hold at least the given value, with a margin; or the whole grid if there are none.
View view_of(const Grid& grid, const Field& field, double least);
/// The same for a map's file, whose empty blocks are passed over.
View view_of_map(const std::filesystem::path& map, double least);

using Pixels = std::vector<double>;  ///< row by row, NaN where there is nothing

/// A pixel takes the worst of its cells, so that no hazard is lost.
enum class Keep : std::uint8_t { largest, smallest, mean };
Pixels reduce(const View& view, const Field& field, Keep keep);

/// The brightness of the terrain.
Pixels shade(const View& view, const Pixels& bed);

}  // namespace spate
