#include "io/tables/point_table.hpp"

#include <cmath>

#include "core/spelled_number.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

/// The numbers that a row starts with, whatever parts them.
std::vector<double> leading_numbers(const TableRow& row, char delimiter) {
  std::vector<double> numbers;
  for (const std::string& cell : row.cells) {
    const SpelledNumber whole = parse_spelled(cell);
    if (parse_number(cell) || (whole.with_comma && delimiter == ';')) {
      numbers.push_back(parse_number(cell).value_or(whole.with_comma.value_or(0)));
      continue;
    }
    std::string parts = cell;
    std::ranges::replace(parts, ',', ' ');
    for (const std::string& part : RowSplitter(parts, ' ', most_csv_columns).next().value_or(TableRow{0, {""}}).cells) {
      const std::optional<double> number = parse_number(part);
      if (!number) return numbers;
      numbers.push_back(*number);
    }
  }
  return numbers;
}

/// Blocks of perhaps a name, a row that starts with the count of the points, and those. Delft3D, SFINCS, Surfer and
/// Blue Kenue write them. Nothing unless the whole file is such blocks.
std::optional<PointTable> read_counted_blocks(const TableRows& table, const Box& extent) {
  PointTable found;
  bool is_named = false;
  std::size_t left = 0;
  int blocks = 0;
  for (const TableRow& row : table.rows) {
    if (row.cells[0].starts_with('*') || row.cells[0].starts_with('#') || row.cells[0].starts_with(':')) continue;
    const std::vector<double> numbers = leading_numbers(row, table.delimiter);
    if (left > 0) {
      if (numbers.size() < 2) return std::nullopt;
      found.points.push_back(
          {std::to_string(blocks), {numbers[0], numbers[1]}, fmt::format("{}, line {}", table.origin, row.line)});
      --left;
      continue;
    }
    // A name may be a number, if the counts of rows and columns follow.
    const std::vector<double> next =
        &row == &table.rows.back() ? std::vector<double>() : leading_numbers((&row)[1], table.delimiter);
    const bool counts_follow = next.size() == 2 && next[1] >= 2 && next[1] <= 9 && next[1] == std::floor(next[1]);
    if (numbers.empty() || (numbers.size() == 1 && !is_named && counts_follow)) {
      is_named = !std::ranges::any_of(row.cells, [](const std::string& cell) {
        return has_word(cell, "x y lon lat longitude latitude easting northing");
      });
      if (!is_named) return std::nullopt;
      continue;
    }
    const bool counts = numbers[0] >= 2 && numbers[0] < 1e7 && numbers[0] == std::floor(numbers[0]);
    const bool may_be_point = numbers.size() > 1 && extent.holds({numbers[0], numbers[1]});
    if (!counts || (may_be_point && !(is_named && numbers[1] == std::floor(numbers[1]) && numbers[1] <= 9)))
      return std::nullopt;
    left = static_cast<std::size_t>(numbers[0]);
    is_named = false;
    ++blocks;
  }
  return blocks > 0 && left == 0 ? std::optional(std::move(found)) : std::nullopt;
}

std::optional<std::size_t> find_names(const CsvTable& table, const std::vector<std::size_t>& taken) {
  const auto is_free = [&](std::size_t column) { return std::ranges::count(taken, column) == 0; };
  if (const std::optional<std::size_t> headed = table.find("name gauge station place label id");
      headed && is_free(*headed))
    return headed;
  const std::vector<std::size_t> numeric = table.numeric_columns();
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (std::ranges::count(numeric, column) == 0 && is_free(column)) return column;
  }
  return std::nullopt;
}

PointTable read_geometries(const CsvTable& table, std::size_t column) {
  const std::optional<std::size_t> names_at = find_names(table, {column});
  PointTable found;
  for (std::size_t row = 0; row < table.rows(); ++row)
    found.geometries.push_back(
        {names_at ? table.text(row, *names_at) : "", table.text(row, column), table.origin(row)});
  return found;
}

/// In decimals, or in degrees, minutes and seconds.
double angle_in(const CsvTable& table, std::size_t row, std::size_t column) {
  const std::string& cell = table.text(row, column);
  const SpelledNumber number = parse_spelled(cell);
  // 9.125 is no 9125 degrees.
  const double with_point = number.with_point.value_or(never);
  const double with_comma = number.with_comma.value_or(never);
  if (number.is_number()) return std::abs(with_point) < std::abs(with_comma) ? with_point : with_comma;
  const std::optional<double> angle = parse_angle(cell);
  return angle ? *angle : table.number(row, column);
}

PointTable read_points(const CsvTable& table) {
  std::optional<std::size_t> x_at = table.find("x easting east xcoord");
  std::optional<std::size_t> y_at = table.find("y northing north ycoord");
  const std::optional<std::size_t> longitude_at = table.find("lon long lng longitude");
  const std::optional<std::size_t> latitude_at = table.find("lat latitude");
  PointTable found{.in_degrees = longitude_at && latitude_at && (!x_at || x_at == longitude_at)};
  if (found.in_degrees) std::tie(x_at, y_at) = std::tie(longitude_at, latitude_at);
  const std::vector<std::size_t> numeric = table.numeric_columns();
  // Without a header, a third number is a height, unless the first only counts the rows.
  const bool has_heights = numeric.size() == 3 && table.header(0).empty() && table.rows() > 1;
  if (!x_at && !y_at && (numeric.size() == 2 || has_heights)) {
    const std::size_t first = has_heights && table.counts_rows(numeric[0]) && table.number(0, numeric[0]) <= 1 ? 1 : 0;
    x_at = numeric[first];
    y_at = numeric[first + 1];
  }
  if (!x_at || !y_at || x_at == y_at)
    refuse(table.origin(), "it is not clear which columns hold the coordinates. Add a header such as name,x,y.");
  const std::optional<std::size_t> names_at = find_names(table, {*x_at, *y_at});
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto coordinate = [&](std::size_t column) {
      return found.in_degrees ? angle_in(table, row, column) : table.number(row, column);
    };
    found.points.push_back(
        {names_at ? table.text(row, *names_at) : "", {coordinate(*x_at), coordinate(*y_at)}, table.origin(row)});
  }
  return found;
}

/// Such a row would draw the shape out over thousands of kilometres.
void refuse_stray_counts(const PointTable& table, const Box& extent) {
  const auto on_grid = [&](const NamedPoint& named) { return extent.holds(named.point); };
  if (std::ranges::none_of(table.points, on_grid)) return;
  for (const auto& [name, point, origin] : table.points) {
    const bool is_far = length(point - extent.least) > 10 * length(extent.most - extent.least) + 1e4;
    if (is_far && point.x == std::floor(point.x) && point.x >= 0 && point.x < 1e4 && std::abs(point.y) <= 9)
      refuse(
          origin,
          "'{:g} {:g}' lies far from the other points, and is not their count either. Correct it, or remove the row.",
          point.x, point.y);
  }
}

}  // namespace

PointTable read_places(const CsvTable& table) {
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (is_wkt(table.text(0, column))) return read_geometries(table, column);
  }
  return read_points(table);
}

PointTable read_point_table(TableRows rows, ShapeKind kind, const Box& extent) {
  if (kind != ShapeKind::point) {
    if (std::optional<PointTable> blocks = read_counted_blocks(rows, extent)) return std::move(*blocks);
  }
  PointTable found = read_places(CsvTable(std::move(rows)));
  if (kind != ShapeKind::point) refuse_stray_counts(found, extent);
  return found;
}

}  // namespace spate
