#include "scenario/values.hpp"

#include "scenario/text.hpp"

namespace spate {

FieldInput read_field(Table& table, const std::string& key, Range range, std::optional<double> fallback) {
  if (!table.has_text(key)) return {table.number(key, range, fallback), std::nullopt, range, table.origin(key)};
  if (parse_number(table.text(key)))
    refuse(table.origin(key), "a number in quotes is taken for a file's name. Write it without quotes.");
  return {0, table.file(key), range, table.origin(key)};
}

std::optional<FieldInput> read_optional_field(Table& table, const std::string& key, Range range) {
  return table.has(key) ? std::optional(read_field(table, key, range)) : std::nullopt;
}

Series read_series(Table& table, const std::string& key, Range range) {
  if (!table.has_list(key)) return constant_series(table.number(key, range));
  Series series;
  for (const auto [time, value] : table.pairs(key, 1, "[[t, value], ...]")) {
    if (!series.empty() && time < series.back().time) {
      refuse(table.origin(key), "time runs backwards at entry {}, from {:g} to {:g} s. Put the entries in order.",
             series.size() + 1, series.back().time, time);
    }
    if (!range.holds(value))
      refuse(table.origin(key), "{:g} at entry {} is out of range. It must be {}.", value, series.size() + 1,
             range.in_words());
    series.push_back({time, value});
  }
  return series;
}

}  // namespace spate
