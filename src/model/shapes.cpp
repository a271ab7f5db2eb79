#include "model/shapes.hpp"

#include <cmath>

#include "model/cell_set.hpp"
#include "model/lines.hpp"
#include "scenario/csv_inputs.hpp"
#include "scenario/text.hpp"

namespace spate {
namespace {

std::vector<NamedPoint> points_of(const ShapeInput& input, const Grid& grid, Warnings& warnings) {
  std::vector<NamedPoint> points;
  for (const Point& point : input.points) points.push_back({"", point, input.origin});
  if (!input.file) return points;
  CsvPoints table = read_csv_points(*input.file, warnings);
  if (table.in_degrees) geo::from_degrees(table.points, grid.crs, input.origin);
  return table.points;
}

bool is_table(const FileInput& file) {
  const std::string extension = lower_case(file.path.extension().string());
  return extension == ".csv" || extension == ".txt" || extension == ".tsv" || extension == ".dat";
}

}  // namespace

geo::Shapes read_shapes(const ShapeInput& input, const Grid& grid, Warnings& warnings) {
  if (input.file && !is_table(*input.file)) return geo::read_vectors(*input.file, input.kind, grid.crs, warnings);
  const std::vector<NamedPoint> points = points_of(input, grid, warnings);
  if (input.kind == ShapeKind::point) return {.points = points};

  // Rows with one name make one line or ring; if no name repeats, they only label its points.
  const bool grouped = std::ranges::adjacent_find(points, {}, &NamedPoint::name) != points.end();
  std::vector<Polyline> lines;
  for (std::size_t index = 0; index < points.size(); ++index) {
    if (index == 0 || (grouped && points[index].name != points[index - 1].name)) lines.emplace_back();
    lines.back().push_back(points[index].point);
  }
  const std::size_t least = input.kind == ShapeKind::line ? 2 : 3;
  if (std::ranges::any_of(lines, [&](const Polyline& line) { return line.size() < least; }))
    refuse(input.origin, "a shape has fewer than {} points. Add the rest.", least);
  if (input.kind == ShapeKind::line) return {.lines = lines};
  geo::Shapes shapes;
  for (const Polyline& ring : lines) shapes.area.push_back({ring});
  return shapes;
}

Polyline read_one_line(const ShapeInput& input, const Grid& grid, Warnings& warnings) {
  std::vector<Polyline> pieces = read_shapes(input, grid, warnings).lines;
  const std::size_t count = pieces.size();
  Polyline line = pieces.front();
  pieces.erase(pieces.begin());
  while (!pieces.empty()) {
    const auto meets = [&](const Polyline& piece) {
      return piece.front() == line.back() || piece.back() == line.back() || piece.front() == line.front() ||
             piece.back() == line.front();
    };
    const auto next = std::ranges::find_if(pieces, meets);
    if (next == pieces.end())
      refuse(input.origin,
             "the file holds {} lines that do not join, where one is needed. Keep one in the file, or give each its "
             "own entry.",
             count);
    const bool follows = next->front() == line.back() || next->back() == line.back();
    if (follows ? next->front() != line.back() : next->back() != line.front()) std::ranges::reverse(*next);
    line.insert(follows ? line.end() : line.begin(), next->begin(), next->end());
    pieces.erase(next);
  }
  if (length(line) == 0) refuse(input.origin, "the line has no length. Give it two different ends.");
  return line;
}

Window bounding_window(const geo::Shapes& shapes, const Grid& grid) {
  Point least{INFINITY, INFINITY};
  Point most{-INFINITY, -INFINITY};
  const auto include = [&](Point point) {
    least = {std::min(least.x, point.x), std::min(least.y, point.y)};
    most = {std::max(most.x, point.x), std::max(most.y, point.y)};
  };
  for (const NamedPoint& named : shapes.points) include(named.point);
  for (const Polyline& line : shapes.lines) std::ranges::for_each(line, include);
  for (const std::vector<Polyline>& polygon : shapes.area) std::ranges::for_each(polygon.front(), include);
  // An edge that lies on a cell's side, but for rounding, does not touch the cell beyond.
  const auto index = [&](double metres, double rounding, std::int64_t count) {
    return static_cast<std::int64_t>(
        std::clamp(std::floor(metres / grid.cell_size + rounding), 0.0, static_cast<double>(count)));
  };
  const std::int64_t column = index(least.x - grid.west, 1e-3, grid.columns);
  const std::int64_t row = index(grid.north - most.y, 1e-3, grid.rows);
  return {column, row, index(most.x - grid.west, 1 - 1e-3, grid.columns) - column,
          index(grid.north - least.y, 1 - 1e-3, grid.rows) - row};
}

Field mask_of(const geo::Shapes& shapes, const Grid& grid) {
  if (!shapes.area.empty()) return geo::area_mask(grid, shapes.area);
  CellSet cells;
  for (const NamedPoint& named : shapes.points) {
    if (const std::optional<Cell> cell = grid.cell_at(named.point)) cells.insert(*cell);
  }
  for (const Polyline& line : shapes.lines) {
    for (const Cell& cell : touched_cells(grid, line)) cells.insert(cell);
  }
  return mask_of(std::move(cells));
}

void for_covered_cells(const geo::Shapes& shapes, BlockCache& bed, const std::function<bool(Cell)>& function) {
  const Field mask = mask_of(shapes, bed.grid());
  const Window box = bounding_window(shapes, bed.grid());
  for (const Window& block : bed.grid().blocks()) {
    if (block.column > box.column + box.width || box.column > block.column + block.width ||
        block.row > box.row + box.height || box.row > block.row + block.height)
      continue;
    const std::vector<double> covered = mask(block);
    for (std::size_t index = 0; index < covered.size(); ++index) {
      if (covered[index] != 0 && !std::isnan(bed.at(block.cell(index))) && !function(block.cell(index))) return;
    }
  }
}

Field changed_where(Field field, Field mask, std::function<double(double)> change) {
  return [field = std::move(field), mask = std::move(mask), change = std::move(change)](const Window& window) {
    std::vector<double> values = field ? field(window) : std::vector<double>(window.size(), NAN);
    const std::vector<double> covered = mask(window);
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (covered[index] != 0) values[index] = change(values[index]);
    }
    return values;
  };
}

}  // namespace spate
