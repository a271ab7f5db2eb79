// The computational grid: square cells, north up, row 0 at the north edge.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry.hpp"

namespace spate {

struct Cell {
  std::int64_t column, row;
  auto operator<=>(const Cell&) const = default;
};

/// A rectangle of cells. Its values are held row by row.
struct Window {
  std::int64_t column, row, width, height;

  bool operator==(const Window&) const = default;

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(width * height); }
  [[nodiscard]] bool contains(Cell cell) const {
    return cell.column >= column && cell.column < column + width && cell.row >= row && cell.row < row + height;
  }
  [[nodiscard]] std::size_t index(Cell cell) const {
    return static_cast<std::size_t>((cell.row - row) * width + cell.column - column);
  }
  [[nodiscard]] Cell cell(std::size_t index) const {
    const auto offset = static_cast<std::int64_t>(index);
    return {column + offset % width, row + offset / width};
  }
};

inline Window grown(const Window& window, std::int64_t margin) {
  return {window.column - margin, window.row - margin, window.width + 2 * margin, window.height + 2 * margin};
}

/// With no width or no height if they do not meet.
inline Window overlap(const Window& a, const Window& b) {
  const std::int64_t column = std::max(a.column, b.column);
  const std::int64_t row = std::max(a.row, b.row);
  return {column, row, std::max(std::min(a.column + a.width, b.column + b.width), column) - column,
          std::max(std::min(a.row + a.height, b.row + b.height), row) - row};
}

/// The smallest window that holds both.
inline Window hull(const Window& a, const Window& b) {
  const std::int64_t column = std::min(a.column, b.column);
  const std::int64_t row = std::min(a.row, b.row);
  return {column, row, std::max(a.column + a.width, b.column + b.width) - column,
          std::max(a.row + a.height, b.row + b.height) - row};
}

/// Fields are read, loaded and written in squares of this many cells, so nothing needs an array of the whole grid.
inline constexpr std::int64_t block_size = 256;

struct Grid {
  std::int64_t columns = 0, rows = 0;
  double west = 0, north = 0;  ///< the outer edges, m
  double cell_size = 1;        ///< m
  std::string crs;             ///< as WKT; empty if there is none
  std::string mirrored_crs;    ///< the DEM's, if that counts west or south. Coordinates may be given in it.

  [[nodiscard]] Window whole() const { return {0, 0, columns, rows}; }
  [[nodiscard]] double east() const { return west + static_cast<double>(columns) * cell_size; }
  [[nodiscard]] double south() const { return north - static_cast<double>(rows) * cell_size; }
  [[nodiscard]] Box box() const { return {{west, south()}, {east(), north}}; }
  [[nodiscard]] double cell_area() const { return cell_size * cell_size; }
  [[nodiscard]] Point centre(Cell cell) const {
    return {west + (static_cast<double>(cell.column) + 0.5) * cell_size,
            north - (static_cast<double>(cell.row) + 0.5) * cell_size};
  }
  /// A point on the outer edge belongs to the cell inside.
  [[nodiscard]] std::optional<Cell> cell_at(Point point) const;

  /// The cells that a box touches; none if it is off the grid.
  [[nodiscard]] Window window_over(const Box& box) const;

  [[nodiscard]] Grid cropped(const Window& window) const;

  /// Row by row, cut off at the grid's edges.
  [[nodiscard]] std::vector<Window> blocks() const { return blocks_over(whole()); }
  /// Those that meet a window.
  [[nodiscard]] std::vector<Window> blocks_over(const Window& window) const;
  [[nodiscard]] std::size_t block_index(Cell cell) const;
  [[nodiscard]] Window block_at(Cell cell) const;
};

/// Values on the grid, made when a block is asked for. NaN is nodata. An empty function is a field left out.
using Field = std::function<std::vector<double>(const Window&)>;

inline bool is_nodata(double value) { return std::isnan(value); }

/// Copies the values of a window into those of one that holds it, but for nodata.
void paste(const std::vector<double>& values, const Window& part, std::vector<double>& into, const Window& whole);

Field uniform_field(double value);

/// A function of a field's values. Nodata stays nodata.
Field mapped(Field field, std::function<double(double)> function);

/// A function of two fields' values, nodata too.
Field combined(Field first, Field second, std::function<double(double, double)> function);

/// A function's values at the cell centres.
Field sampled_field(const Grid& grid, std::function<double(Point)> function);

}  // namespace spate
