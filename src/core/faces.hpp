// The faces between cells.
#pragma once

#include <array>

#include "core/grid.hpp"
#include "step/tiles.hpp"

namespace spate {

struct Face {
  Cell cell;
  Side side;
  auto operator<=>(const Face&) const = default;
};

inline constexpr std::array all_sides{Side::west, Side::east, Side::north, Side::south};

inline Cell beyond(Face face) {
  return {face.cell.column + column_step(face.side), face.cell.row + row_step(face.side)};
}

inline Point midpoint(const Grid& grid, Face face) {
  return 0.5 * (grid.centre(face.cell) + grid.centre(beyond(face)));
}

inline Face reversed(Face face) { return {beyond(face), opposite(face.side)}; }

}  // namespace spate
