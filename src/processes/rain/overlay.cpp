#include "processes/rain/overlay.hpp"

#include <cmath>

namespace spate {
namespace {

/// A cell's outline in columns and rows of pixels, or a piece of it. Each cut may add a corner.
struct CellOutline {
  std::array<Point, 12> corners{};
  std::size_t count = 0;

  void add(Point corner) {
    if (count < corners.size()) corners[count++] = corner;
  }

  [[nodiscard]] double area() const {
    double twice = 0;
    for (std::size_t index = 2; index < count; ++index)
      twice += cross(corners[index - 1] - corners[0], corners[index] - corners[0]);
    return 0.5 * std::abs(twice);
  }

  /// The part between two values of a coordinate (Sutherland and Hodgman 1974).
  [[nodiscard]] CellOutline between(double Point::*axis, double least, double most) const {
    return beyond(axis, least, 1).beyond(axis, most, -1);
  }

  [[nodiscard]] CellOutline beyond(double Point::*axis, double limit, double side) const {
    CellOutline part;
    for (std::size_t index = 0; index < count; ++index) {
      const Point from = corners[index];
      const Point to = corners[(index + 1) % count];
      const double start = side * (from.*axis - limit);
      const double end = side * (to.*axis - limit);
      if (start >= 0) part.add(from);
      if (start * end < 0) part.add(from + (start / (start - end)) * (to - from));
    }
    return part;
  }

  /// The pixels that it may touch; none if a corner has no place.
  [[nodiscard]] Window reach() const {
    constexpr double sliver = 1e-9;  // where a cell's edge is a pixel's
    Box box;
    for (std::size_t index = 0; index < count; ++index) {
      if (!(std::abs(corners[index].x) + std::abs(corners[index].y) < 1e12)) return {};
      box.include(corners[index]);
    }
    const auto whole = [](double at) { return static_cast<std::int64_t>(std::floor(at)); };
    const Cell first{whole(box.least.x + sliver), whole(box.least.y + sliver)};
    return {first.column, first.row, std::max<std::int64_t>(whole(box.most.x - sliver) - first.column, 0) + 1,
            std::max<std::int64_t>(whole(box.most.y - sliver) - first.row, 0) + 1};
  }
};

void add_share(std::vector<PixelShare>& shares, std::size_t pixel, double share) {
  const auto known =
      std::find_if(shares.rbegin(), shares.rend(), [&](const PixelShare& each) { return each.pixel == pixel; });
  if (known != shares.rend()) {
    known->share += share;
  } else if (share > 0) {
    shares.push_back({pixel, share});
  }
}

void add_shares(const CellOutline& cell, const Window& pixels, std::vector<PixelShare>& shares) {
  const Window reach = cell.reach();
  const Window inside = overlap(reach, pixels);
  if (inside.size() == 0) return;
  if (reach.size() == 1) return add_share(shares, pixels.index(inside.cell(0)), 1);
  const double area = cell.area();
  for (std::int64_t row = inside.row; row < inside.row + inside.height && area > 0; ++row) {
    const CellOutline strip = cell.between(&Point::y, static_cast<double>(row), static_cast<double>(row + 1));
    for (std::int64_t column = inside.column; column < inside.column + inside.width; ++column) {
      const CellOutline piece = strip.between(&Point::x, static_cast<double>(column), static_cast<double>(column + 1));
      add_share(shares, pixels.index({column, row}), piece.area() / area);
    }
  }
}

/// Only a tile's corners are projected, and its edges are straight. Tiles then meet without a gap.
CellOutline outline_of_tile(const RainOverlay& overlay, const Window& cells) {
  const Grid& grid = overlay.grid;
  const auto corner = [&](std::int64_t east, std::int64_t south) {
    return overlay.pixel_at({grid.west + static_cast<double>(cells.column + east) * grid.cell_size,
                             grid.north - static_cast<double>(cells.row + south) * grid.cell_size});
  };
  return {{corner(0, 0), corner(cells.width, 0), corner(cells.width, cells.height), corner(0, cells.height)}, 4};
}

CellOutline outline_of_cell(const CellOutline& tile, const Window& cells, Cell cell) {
  const auto corner = [&](std::int64_t east, std::int64_t south) {
    const double across = static_cast<double>(cell.column - cells.column + east) / static_cast<double>(cells.width);
    const double down = static_cast<double>(cell.row - cells.row + south) / static_cast<double>(cells.height);
    const Point top = tile.corners[0] + across * (tile.corners[1] - tile.corners[0]);
    const Point bottom = tile.corners[3] + across * (tile.corners[2] - tile.corners[3]);
    return top + down * (bottom - top);
  };
  return {{corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)}, 4};
}

}  // namespace

TileClasses RainOverlay::classes_of(TilePosition tile, int ratio) const {
  const Window coarse{std::int64_t{tile.column} * tile_size, std::int64_t{tile.row} * tile_size, tile_size, tile_size};
  std::vector<std::vector<PixelShare>> shares(tile_cells);
  std::array<int, tile_cells> counts{};
  for (int part = 0; part < ratio * ratio; ++part) {
    const Window cells = overlap({coarse.column * ratio + std::int64_t{part % ratio} * tile_size,
                                  coarse.row * ratio + std::int64_t{part / ratio} * tile_size, tile_size, tile_size},
                                 grid.whole());
    if (cells.size() == 0) continue;
    const CellOutline outline = outline_of_tile(*this, cells);
    const bool in_one_pixel = outline.reach().size() == 1;
    if (in_one_pixel && ratio == 1) {
      add_shares(outline, pixels, shares[0]);
      return {.shares = {shares[0]}};
    }
    for (std::size_t index = 0; index < cells.size(); ++index) {
      const Cell cell = cells.cell(index);
      if (ratio > 1 && left_out.contains(cell)) continue;
      const std::size_t place = coarse.index({cell.column / ratio, cell.row / ratio});
      add_shares(in_one_pixel ? outline : outline_of_cell(outline, cells, cell), pixels, shares[place]);
      ++counts[place];
    }
  }
  TileClasses classes;
  for (std::size_t place = 0; place < shares.size(); ++place) {
    for (PixelShare& each : shares[place]) each.share /= counts[place];
    const auto alike =
        shares[place].size() > 1 ? classes.shares.end() : std::ranges::find(classes.shares, shares[place]);
    classes.of_cell[place] = static_cast<std::uint8_t>(alike - classes.shares.begin());
    if (alike == classes.shares.end()) classes.shares.push_back(std::move(shares[place]));
  }
  return classes;
}

}  // namespace spate
