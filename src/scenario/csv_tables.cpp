#include <cmath>

#include "scenario/csv.hpp"
#include "scenario/csv_inputs.hpp"

namespace spate {

std::map<double, double> read_csv_classes(const FileInput& file, Warnings& warnings) {
  const CsvTable table(file, warnings);
  std::vector<std::size_t> numeric = table.numeric_columns();
  const auto take = [&](const std::vector<std::string>& words) {
    for (const std::string& word : words) {
      const auto found = std::ranges::find_if(
          numeric, [&](std::size_t column) { return std::ranges::count(words_in(table.header(column)), word) > 0; });
      if (found == numeric.end()) continue;
      const std::size_t column = *found;
      numeric.erase(found);
      return std::optional(column);
    }
    return std::optional<std::size_t>();
  };
  const bool just_two = numeric.size() == 2;
  std::optional<std::size_t> values_at = take({"coefficient", "manning", "mannings", "roughness", "n"});
  std::optional<std::size_t> classes_at = take({"class", "code", "value", "id"});
  if (just_two && !classes_at) classes_at = numeric.front();
  if (just_two && !values_at) values_at = numeric.back();
  if (!classes_at || !values_at)
    refuse(table.origin(),
           "it is not clear which columns to use. Head two columns of numbers 'class' and 'coefficient'.");

  std::map<double, double> classes;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double code = table.number(row, *classes_at);
    const double value = table.number(row, *values_at);
    if (!range::roughness.holds(value))
      refuse(table.origin(row), "{:g} is out of range for a roughness. It must be {}.", value,
             range::roughness.in_words());
    if (classes.try_emplace(code, value).first->second != value)
      refuse(table.origin(row), "class {:g} already has another coefficient. Keep one row for it.", code);
  }
  return classes;
}

CsvPoints read_csv_points(const FileInput& file, Warnings& warnings) {
  const CsvTable table(file, warnings);
  std::optional<std::size_t> x_at = table.find({"x", "easting", "east"});
  std::optional<std::size_t> y_at = table.find({"y", "northing", "north"});
  const bool in_degrees = !x_at && table.find({"lon", "long", "lng", "longitude"}) && table.find({"lat", "latitude"});
  if (in_degrees) {
    x_at = table.find({"lon", "long", "lng", "longitude"});
    y_at = table.find({"lat", "latitude"});
  }
  const std::vector<std::size_t> numeric = table.numeric_columns();
  if (!x_at && !y_at && numeric.size() == 2) {
    x_at = numeric[0];
    y_at = numeric[1];
  }
  if (!x_at || !y_at || x_at == y_at)
    refuse(table.origin(), "it is not clear which columns hold the coordinates. Add a header such as name,x,y.");
  std::optional<std::size_t> names_at = table.find({"name", "gauge", "station", "label", "id"});
  for (std::size_t column = 0; column < table.columns() && !names_at; ++column) {
    if (std::ranges::count(numeric, column) == 0 && column != x_at && column != y_at) names_at = column;
  }

  CsvPoints found{.in_degrees = in_degrees};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    found.points.push_back({names_at ? table.text(row, *names_at) : "",
                            {table.number(row, *x_at), table.number(row, *y_at)},
                            table.origin(row)});
  }
  return found;
}

}  // namespace spate
