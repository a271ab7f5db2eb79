#include "model/grid.hpp"

#include <algorithm>

namespace spate {

std::optional<Cell> Grid::cell_at(Point point) const {
  if (!(point.x >= west && point.x <= east() && point.y >= south() && point.y <= north)) return std::nullopt;
  return Cell{std::min(static_cast<std::int64_t>((point.x - west) / cell_size), columns - 1),
              std::min(static_cast<std::int64_t>((north - point.y) / cell_size), rows - 1)};
}

std::vector<Window> Grid::blocks() const {
  std::vector<Window> windows;
  for (std::int64_t row = 0; row < rows; row += block_size) {
    for (std::int64_t column = 0; column < columns; column += block_size) windows.push_back(block_at({column, row}));
  }
  return windows;
}

std::size_t Grid::block_index(Cell cell) const {
  const std::int64_t across = (columns + block_size - 1) / block_size;
  return static_cast<std::size_t>(cell.row / block_size * across + cell.column / block_size);
}

Window Grid::block_at(Cell cell) const {
  const std::int64_t column = cell.column / block_size * block_size;
  const std::int64_t row = cell.row / block_size * block_size;
  return {column, row, std::min(block_size, columns - column), std::min(block_size, rows - row)};
}

Field uniform_field(double value) {
  return [value](const Window& window) { return std::vector<double>(window.size(), value); };
}

Field sampled_field(const Grid& grid, std::function<double(Point)> function) {
  return [grid, function = std::move(function)](const Window& window) {
    std::vector<double> values(window.size());
    for (std::size_t index = 0; index < values.size(); ++index)
      values[index] = function(grid.centre(window.cell(index)));
    return values;
  };
}

}  // namespace spate
