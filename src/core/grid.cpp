#include "core/grid.hpp"

#include <algorithm>

namespace spate {

std::optional<Cell> Grid::cell_at(Point point) const {
  if (!(point.x >= west && point.x <= east() && point.y >= south() && point.y <= north)) return std::nullopt;
  return Cell{std::min(static_cast<std::int64_t>((point.x - west) / cell_size), columns - 1),
              std::min(static_cast<std::int64_t>((north - point.y) / cell_size), rows - 1)};
}

Window Grid::window_over(const Box& box) const {
  const auto count = [&](double metres) {
    return static_cast<std::int64_t>(std::clamp(std::floor(metres / cell_size), -1e12, 1e12));
  };
  return overlap(hull({count(box.least.x - west), count(north - box.most.y), 1, 1},
                      {count(box.most.x - west), count(north - box.least.y), 1, 1}),
                 whole());
}

Grid Grid::cropped(const Window& window) const {
  return {window.width,
          window.height,
          west + static_cast<double>(window.column) * cell_size,
          north - static_cast<double>(window.row) * cell_size,
          cell_size,
          crs,
          mirrored_crs};
}

std::vector<Window> Grid::blocks_over(const Window& window) const {
  const Window inside = overlap(window, whole());
  if (inside.size() == 0) return {};
  const Window first = block_at({inside.column, inside.row});
  std::vector<Window> windows;
  for (std::int64_t row = first.row; row < inside.row + inside.height; row += block_size) {
    for (std::int64_t column = first.column; column < inside.column + inside.width; column += block_size)
      windows.push_back(block_at({column, row}));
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

void paste(const std::vector<double>& values, const Window& part, std::vector<double>& into, const Window& whole) {
  for (std::int64_t row = 0; row < part.height; ++row) {
    const double* from = &values[row * part.width];
    double* to = &into[whole.index({part.column, part.row + row})];
    std::transform(from, from + part.width, to, to,
                   [](double value, double old) { return is_nodata(value) ? old : value; });
  }
}

Field mapped(Field field, std::function<double(double)> function) {
  return [field = std::move(field), function = std::move(function)](const Window& window) {
    std::vector<double> values = field(window);
    for (double& value : values) value = is_nodata(value) ? value : function(value);
    return values;
  };
}

Field combined(Field first, Field second, std::function<double(double, double)> function) {
  return [first = std::move(first), second = std::move(second), function = std::move(function)](const Window& window) {
    std::vector<double> values = first(window);
    std::ranges::transform(values, second(window), values.begin(), function);
    return values;
  };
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
