// Finds where short paths cross some long lines.
#pragma once

#include <map>

#include "core/lines.hpp"

namespace spate {

class LineIndex {
 public:
  struct Crossing {
    double along;     ///< its line, where the path's middle lies beside it
    Point direction;  ///< of the line there, of length one
    bool from_left;
  };

  /// Only what lies on the grid is found.
  LineIndex(Grid grid, const std::vector<Polyline>& lines);

  /// The cells that the lines touch.
  [[nodiscard]] std::vector<Cell> cells() const;
  [[nodiscard]] std::vector<Crossing> crossings(Point from, Point to) const;

 private:
  struct Piece {
    Point from, to;
    double start;
  };

  Grid grid_;
  std::vector<Piece> pieces_;
  std::map<Cell, std::vector<std::size_t>> by_cell_;
};

}  // namespace spate
