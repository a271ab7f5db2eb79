#include "mesh/shapes.hpp"

#include <cmath>

#include "core/lines.hpp"
#include "io/gis/tables.hpp"

namespace spate {
namespace {

geo::Shapes shapes_through(const std::vector<NamedPoint>& points, const ShapeInput& input) {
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

}  // namespace

geo::Shapes read_shapes(const ShapeInput& input, const Grid& grid, Warnings& warnings) {
  if (input.file && !geo::is_table(input.file->path)) return geo::read_vectors(input, *input.file, grid, warnings);
  PointTable table;
  for (const Point& point : input.points) table.points.push_back({"", point, input.origin});
  std::string crs;
  if (input.file) {
    table = read_point_table(geo::read_table(*input.file, warnings), input.kind, grid.box());
    crs = table.in_degrees ? "EPSG:4326" : geo::crs_beside(*input.file);
  }
  geo::Shapes shapes = table.geometries.empty() ? shapes_through(table.points, input)
                                                : geo::parse_geometries(table.geometries, input.kind, crs);
  geo::move_to_grid(shapes, input.crs.empty() ? crs : input.crs, grid,
                    input.file ? input.file->path.string() : input.origin, warnings);
  return shapes;
}

Point read_one_point(const ShapeInput& input, const Grid& grid, Warnings& warnings) {
  const std::vector<NamedPoint> points = read_shapes(input, grid, warnings).points;
  if (points.size() != 1) refuse(input.origin, "there are {} points, where one is needed. Keep one.", points.size());
  return points[0].point;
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
  const auto [least, most] = shapes.box();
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
  const auto cells = std::make_shared<std::set<Cell>>();
  for (const NamedPoint& named : shapes.points) {
    if (const std::optional<Cell> cell = grid.cell_at(named.point)) cells->insert(*cell);
  }
  for (const Polyline& line : shapes.lines) {
    for (const Cell& cell : touched_cells(grid, line)) cells->insert(cell);
  }
  return [cells](const Window& window) {
    std::vector<double> covered(window.size());
    const auto end = cells->lower_bound({window.column + window.width, -1});
    for (auto cell = cells->lower_bound({window.column, -1}); cell != end; ++cell) {
      if (window.contains(*cell)) covered[window.index(*cell)] = 1;
    }
    return covered;
  };
}

Footprint footprint_of(const geo::Shapes& shapes, const Grid& grid) {
  return {mask_of(shapes, grid), overlap(grown(bounding_window(shapes, grid), 1), grid.whole())};
}

void for_covered_cells(const Footprint& footprint, BlockCache& bed, const std::function<bool(Cell)>& function) {
  for (const Window& block : bed.grid().blocks_over(footprint.box)) {
    const Window part = overlap(block, footprint.box);
    const std::vector<double> covered = footprint.mask(part);
    for (std::size_t index = 0; index < covered.size(); ++index) {
      if (covered[index] != 0 && !std::isnan(bed.at(part.cell(index))) && !function(part.cell(index))) return;
    }
  }
}

Field with_changes(Field field, const Grid& grid, std::vector<Change> changes) {
  if (changes.empty()) return field;
  struct Index {
    std::vector<Change> changes;
    std::map<std::size_t, std::vector<const Change*>> by_block;
  };
  const auto index = std::make_shared<Index>(Index{std::move(changes), {}});
  for (const Change& change : index->changes) {
    for (const Window& block : grid.blocks_over(change.footprint.box))
      index->by_block[grid.block_index({block.column, block.row})].push_back(&change);
  }
  return [field = std::move(field), grid, index](const Window& window) {
    std::vector<double> values = field ? field(window) : std::vector<double>(window.size(), NAN);
    for (const Window& block : grid.blocks_over(window)) {
      for (const Change* change : index->by_block[grid.block_index({block.column, block.row})]) {
        const Window part = overlap(overlap(block, window), change->footprint.box);
        const std::vector<double> covered = part.size() > 0 ? change->footprint.mask(part) : std::vector<double>();
        for (std::size_t cell = 0; cell < covered.size(); ++cell) {
          if (covered[cell] == 0) continue;
          double& value = values[window.index(part.cell(cell))];
          value = change->apply(value);
        }
      }
    }
    return values;
  };
}

}  // namespace spate
