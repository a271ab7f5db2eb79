#include "scenario/values.hpp"

#include <cmath>

#include "scenario/text.hpp"

namespace spate {
namespace {

FileInput read_file_or_refuse_number(Table& table, const std::string& key) {
  if (parse_number(table.text(key)))
    refuse(table.origin(key), "a number in quotes is taken for a file's name. Write it without quotes.");
  return table.file(key);
}

Range range_of(Measure measure) {
  if (measure == Measure::level) return range::elevation;
  if (measure == Measure::depth) return range::depth;
  if (measure == Measure::rain) return range::rain;
  return measure == Measure::discharge ? range::not_negative : range::concentration;
}

Series series_from_list(Table& table, const std::string& key, Range range) {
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

Series series_from_file(Table& table, const std::string& key, Measure measure) {
  Scenario& scenario = *table.reading().scenario;
  Warnings& warnings = *table.reading().warnings;
  const FileInput file = read_file_or_refuse_number(table, key);
  CsvSeries series = read_csv_series(file, measure, range_of(measure), warnings);
  if (!series.dated) return series.points;
  const double first = series.points.front().time;
  const double start = scenario.start_date.value_or(std::floor(first));
  if (!scenario.start_date)
    warnings.add(file.origin, "time.start is not given, so t = 0 is this series' first date, {}.", format_date(start));
  scenario.start_date = start;
  if (first > start + scenario.end_time || series.points.back().time < start) {
    refuse(file.origin, "the dates in '{}', {} to {}, lie outside the run, which starts at {}. Set time.start.",
           file.path.string(), format_date(first), format_date(series.points.back().time), format_date(start));
  }
  for (SeriesPoint& point : series.points) point.time -= start;
  return series.points;
}

}  // namespace

FieldInput read_field(Table& table, const std::string& key, Range range, std::optional<double> fallback) {
  if (!table.has_text(key)) return {table.number(key, range, fallback), std::nullopt, range, table.origin(key)};
  return {0, read_file_or_refuse_number(table, key), range, table.origin(key)};
}

std::optional<FieldInput> read_optional_field(Table& table, const std::string& key, Range range) {
  return table.has(key) ? std::optional(read_field(table, key, range)) : std::nullopt;
}

Series read_series(Table& table, const std::string& key, Measure measure) {
  if (!table.has_list(key) && !table.has_text(key)) return constant_series(table.number(key, range_of(measure)));
  Series series =
      table.has_list(key) ? series_from_list(table, key, range_of(measure)) : series_from_file(table, key, measure);
  const double end = table.reading().scenario->end_time;
  Warnings& warnings = *table.reading().warnings;
  if (series.back().time < end * (1 - 1e-9)) {
    warnings.add(table.origin(key),
                 "the series ends at {:g} s, before the run does at {:g} s. Its last value, {:g}, is held.",
                 series.back().time, end, series.back().value);
  }
  if (series.front().time > 0 && series.front().value != 0) {
    warnings.add(table.origin(key), "the series starts at {:g} s. Its first value, {:g}, holds until then.",
                 series.front().time, series.front().value);
  }
  return series;
}

ShapeInput read_shape(Table& table, const std::string& key, ShapeKind kind) {
  ShapeInput shape{.kind = kind, .origin = table.origin(key)};
  if (table.has_text(key)) {
    shape.file = table.file(key);
  } else {
    shape.points = kind == ShapeKind::point
                       ? Polyline{table.point(key)}
                       : table.pairs(key, kind == ShapeKind::line ? 2 : 3, "[[x1, y1], [x2, y2], ...]");
  }
  return shape;
}

ShapeInput read_place(Table& table, const Words& keys) {
  const std::string key = table.one_of(keys);
  return read_shape(table, key, key == "point" ? ShapeKind::point : key == "line" ? ShapeKind::line : ShapeKind::area);
}

}  // namespace spate
