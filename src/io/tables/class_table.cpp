#include "io/tables/class_table.hpp"

#include "core/range.hpp"
#include "core/text.hpp"

namespace spate {

std::map<double, double> read_classes(const CsvTable& table) {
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

}  // namespace spate
