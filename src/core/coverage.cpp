#include "core/coverage.hpp"

namespace spate {
namespace {

/// Positive if it runs anticlockwise.
double signed_area(const Polyline& ring) {
  double twice = 0;
  for (std::size_t index = 2; index < ring.size(); ++index)
    twice += cross(ring[index - 1] - ring[0], ring[index] - ring[0]);
  return twice / 2;
}

/// The part of an edge in one row, in cells. Its height is positive if the polygon lies east of it.
struct RowPiece {
  std::int64_t row;
  double west, east, height;
};

/// The mean share of the column from 0 to 1 that lies east of a straight piece.
double share_east_of(double west, double east) {
  if (east - west < 1e-7) return std::clamp(1 - (west + east) / 2, 0.0, 1.0);
  const auto integral = [](double width) { return width <= 0 ? 0 : width < 1 ? width * width / 2 : width - 0.5; };
  return (integral(1 - west) - integral(1 - east)) / (east - west);
}

std::int64_t clamped_floor(double value, std::int64_t highest) {
  return static_cast<std::int64_t>(std::clamp(std::floor(value), 0.0, static_cast<double>(highest)));
}

std::vector<RowPiece> pieces_by_row(const Grid& grid, const Polygon& polygon, const Window& window) {
  const auto in_cells = [&](Point point) {
    return Point{(point.x - grid.west) / grid.cell_size - static_cast<double>(window.column),
                 (grid.north - point.y) / grid.cell_size - static_cast<double>(window.row)};
  };
  std::vector<RowPiece> pieces;
  for (const Polyline& ring : polygon) {
    const double turn = (signed_area(ring) > 0) == (&ring == polygon.data()) ? 1 : -1;
    for (std::size_t index = 0; index < ring.size(); ++index) {
      Point top = in_cells(ring[index]);
      Point bottom = in_cells(ring[(index + 1) % ring.size()]);
      const double sign = top.y < bottom.y ? turn : -turn;
      if (top.y > bottom.y) std::swap(top, bottom);
      for (std::int64_t row = clamped_floor(top.y, window.height); row < window.height; ++row) {
        const double from = std::max(top.y, static_cast<double>(row));
        const double to = std::min(bottom.y, static_cast<double>(row + 1));
        if (to <= from) break;
        const double first = std::lerp(top.x, bottom.x, (from - top.y) / (bottom.y - top.y));
        const double last = std::lerp(top.x, bottom.x, (to - top.y) / (bottom.y - top.y));
        pieces.push_back({row, std::min(first, last), std::max(first, last), sign * (to - from)});
      }
    }
  }
  std::stable_sort(pieces.begin(), pieces.end(), [](const RowPiece& a, const RowPiece& b) { return a.row < b.row; });
  return pieces;
}

}  // namespace

double area_of(const Polygon& polygon) {
  double area = 0;
  for (const Polyline& ring : polygon) area += (&ring == polygon.data() ? 1 : -1) * std::abs(signed_area(ring));
  return area;
}

// By Green's theorem, each edge adds or takes away all that lies east of it.
void for_covered_areas(const Grid& grid, const Polygon& polygon, const CellShare& visit) {
  const Window window = grid.window_over(box_around(polygon.front(), 0));
  if (window.size() == 0) return;
  const double noise = 1e-8 * std::min(area_of(polygon) / grid.cell_area(), 1.0);
  const std::vector<RowPiece> pieces = pieces_by_row(grid, polygon, window);
  std::vector<double> steps(window.width + 1);
  for (auto piece = pieces.begin(); piece != pieces.end();) {
    const std::int64_t row = piece->row;
    for (; piece != pieces.end() && piece->row == row; ++piece) {
      double before = 0;
      for (std::int64_t column = clamped_floor(piece->west, window.width); before < 1 && column < window.width;
           ++column) {
        const auto side = static_cast<double>(column);
        const double share = side >= piece->east ? 1 : share_east_of(piece->west - side, piece->east - side);
        steps[column] += piece->height * (share - before);
        before = share;
      }
    }
    double covered = 0;
    for (std::int64_t column = 0; column < window.width; ++column) {
      covered += steps[column];
      steps[column] = 0;
      if (covered > noise) visit({window.column + column, window.row + row}, covered * grid.cell_area());
    }
  }
}

void for_line_pieces(const Grid& grid, const Polyline& line, const std::function<void(Cell, Point, Point)>& visit) {
  std::vector<double> cuts;
  const auto cut = [&](double from, double to, std::int64_t count) {
    for (std::int64_t side = clamped_floor(std::min(from, to), count); side <= clamped_floor(std::max(from, to), count);
         ++side) {
      const double share = (static_cast<double>(side) - from) / (to - from);
      if (share > 0 && share < 1) cuts.push_back(share);
    }
  };
  for (std::size_t index = 1; index < line.size(); ++index) {
    const Point from = line[index - 1];
    const Point way = line[index] - from;
    cuts = {0, 1};
    cut((from.x - grid.west) / grid.cell_size, (line[index].x - grid.west) / grid.cell_size, grid.columns);
    cut((grid.north - from.y) / grid.cell_size, (grid.north - line[index].y) / grid.cell_size, grid.rows);
    std::ranges::sort(cuts);
    for (std::size_t part = 1; part < cuts.size(); ++part) {
      if ((cuts[part] - cuts[part - 1]) * length(way) < 1e-7 * grid.cell_size) continue;  // through a corner
      if (const std::optional<Cell> cell = grid.cell_at(from + (cuts[part - 1] + cuts[part]) / 2 * way))
        visit(*cell, from + cuts[part - 1] * way, from + cuts[part] * way);
    }
  }
}

}  // namespace spate
