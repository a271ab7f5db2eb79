#include "scenario/values.hpp"

#include <cmath>

#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"
#include "io/gis/tables.hpp"

namespace spate {
namespace {

FileInput read_file_or_refuse_number(Table& table, const std::string& key) {
  if (parse_number(table.text(key)))
    refuse(table.origin(key), "a number in quotes is taken for a file's name. Write it without quotes.");
  return table.file(key);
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

std::optional<char> read_decimal_mark(Table& table) {
  if (!table.has("decimal")) return {};
  return table.choice("decimal", {".", ","}) == 0 ? '.' : ',';
}

void read_request(Table& table, SeriesRequest& request) {
  request.time = table.has("time") ? table.columns("time") : Words();
  if (table.has("column")) {
    const Words columns = table.columns("column");
    if (columns.size() != 1) refuse(table.origin("column"), "a series has one column of values. Name one.");
    request.column = columns[0];
  }
  const bool has_unit = *units_of(request.measure).first != 0;
  if (table.has("unit") && has_unit) request.unit = table.text("unit");
  if (table.has("time_unit")) request.time_unit = table.text("time_unit");
  if (unit_alone(request.time_unit, seconds_in).misfits)
    refuse(table.origin("time_unit"), "'{}' is no unit of time. Use one of: s, min, h, d.", request.time_unit);
  if (table.has("zone")) request.zone = table.text("zone");
  if (table.has("zone") && !TimeZone::named(request.zone)) {
    refuse(table.origin("zone"),
           R"(the time zone '{}' is unknown, or more than one place has it. Write such as "-06:00" or "Asia/Kolkata".)",
           request.zone);
  }
  if (table.has("date_order"))
    request.date_order = static_cast<DateOrder>(table.choice("date_order", {"dmy", "mdy", "ymd"}));
  request.decimal_mark = read_decimal_mark(table);
  if (table.has("missing")) request.missing = table.numbers("missing");
  if (request.measure != Measure::rain) return;
  if (table.has("kind")) request.kind = static_cast<RainKind>(table.choice("kind", rain_kind_names));
  if (table.has("stamp")) request.stamps_start = table.choice("stamp", {"end", "start"}) == 1;
}

Series series_from_file(Table& table, const std::string& key, SeriesFacts& facts) {
  ScenarioBase& scenario = table.scenario();
  Warnings& warnings = table.warnings();
  SeriesRequest request{.measure = facts.measure,
                        .start_date = scenario.start_date,
                        .start_lacks_zone = scenario.start_lacks_zone,
                        .end_time = scenario.end_time};
  FileInput file;
  if (table.has_text(key)) {
    file = read_file_or_refuse_number(table, key);
  } else {
    table.table(key,
                {"file", "sheet", "time", "time_unit", "date_order", "zone", "column", "unit", "decimal", "missing",
                 "kind", "stamp"},
                [&](Table& keys) {
                  file = read_file_and_sheet(keys);
                  read_request(keys, request);
                });
  }
  const CsvTable rows(geo::read_table(file, warnings));
  facts.file = rows.origin();
  TableSeries series = read_series_table(rows, request, warnings);
  if (series.start_date) scenario.start_date = series.start_date;
  facts.source = series.source;
  return std::move(series.points);
}

void add_figures(SeriesFacts& facts, const Series& series, double end) {
  facts.first_time = series.front().time;
  facts.last_time = series.back().time;
  facts.peak = view(series).peak(0, end);
  const auto at_peak = std::ranges::find_if(
      series, [&](const SeriesPoint& point) { return point.time >= 0 && point.value == facts.peak; });
  facts.peak_time = view(series).at(0) == facts.peak ? 0 : at_peak == series.end() ? end : std::min(at_peak->time, end);
  if (facts.measure == Measure::discharge) facts.total = view(series).mean(0, end) * end;
  if (facts.measure == Measure::rain) facts.total = view(series).mean(0, end) * end / 3600;
}

void read_coordinates(Table& table, const std::string& key, ShapeInput& shape, bool may_be_several,
                      bool may_have_heights) {
  if (shape.kind == ShapeKind::point && !(may_be_several && table.has_rows(key))) {
    shape.points = {table.point(key)};
  } else {
    shape.points = table.pairs(key, static_cast<std::size_t>(shape.kind) + 1, "[[x1, y1], [x2, y2], ...]",
                               may_have_heights ? &shape.heights : nullptr);
  }
}

}  // namespace

FileInput read_file_and_sheet(Table& table) {
  FileInput file = table.file("file");
  if (table.has("sheet")) file.layer = table.text("sheet");
  return file;
}

FieldInput read_field(Table& table, const std::string& key, Range range, std::optional<double> fallback) {
  if (!table.has_text(key)) return {table.number(key, range, fallback), std::nullopt, range, table.origin(key)};
  return {0, read_file_or_refuse_number(table, key), range, table.origin(key)};
}

std::optional<FieldInput> read_optional_field(Table& table, const std::string& key, Range range) {
  return table.has(key) ? std::optional(read_field(table, key, range)) : std::nullopt;
}

Series read_series(Table& table, const std::string& key, Measure measure) {
  if (!table.has_list(key) && !table.has_text(key) && !table.has_table(key))
    return constant_series(table.number(key, range_of(measure)));
  SeriesFacts facts{.key = table.full_name(key), .measure = measure};
  Series series =
      table.has_list(key) ? series_from_list(table, key, range_of(measure)) : series_from_file(table, key, facts);
  const bool ends_by_itself = table.scenario().ends_by_itself;
  const double end = ends_by_itself ? std::max(series.back().time, 1.0) : table.scenario().end_time;
  add_figures(facts, series, end);
  table.scenario().series.push_back(std::move(facts));
  Warnings& warnings = table.warnings();
  if (!ends_by_itself && series.back().time < end * (1 - 1e-9)) {
    warnings.add(table.origin(key),
                 "the series ends at {:g} s, before the run does at {:g} s. Its last value, {:g}, is held.",
                 series.back().time, end, series.back().value);
  }
  if (ends_by_itself && series.size() > 1 && series.back().value != 0)
    warnings.add(table.origin(key), "the series ends at {:g} s. If the run goes on, its last value, {:g}, is held.",
                 series.back().time, series.back().value);
  if (series.front().time > 0 && series.front().value != 0) {
    warnings.add(table.origin(key), "the series starts at {:g} s. Its first value, {:g}, holds until then.",
                 series.front().time, series.front().value);
  }
  return series;
}

Series read_solute_series(Table& table, const std::string& key, Measure measure) {
  if (!table.has(key)) return {};
  table.scenario().solute = true;
  return read_series(table, key, measure);
}

Series read_by_level(Table& table, const std::string& key, ByLevel kind) {
  if (!table.has_text(key) && !table.has_table(key)) {
    Series rows;
    for (const auto [level, value] :
         table.pairs(key, 2, kind == ByLevel::volume ? "[[level, volume], ...]" : "[[level, discharge], ...]"))
      rows.push_back({level, value});
    return checked_level_table(std::move(rows), kind, table.origin(key));
  }
  FileInput file;
  std::optional<char> decimal_mark;
  if (table.has_text(key)) {
    file = table.file(key);
  } else {
    table.table(key, {"file", "sheet", "decimal"}, [&](Table& keys) {
      file = read_file_and_sheet(keys);
      decimal_mark = read_decimal_mark(keys);
    });
  }
  CsvTable rows(geo::read_table(file, table.warnings()));
  if (decimal_mark) rows.set_decimal_mark(*decimal_mark);
  return read_level_table(rows, kind);
}

ShapeInput read_shape(Table& table, const std::string& key, ShapeKind kind, bool may_have_heights) {
  ShapeInput shape{.kind = kind, .origin = table.origin(key)};
  if (table.has_text(key)) {
    shape.file = table.file(key);
  } else if (table.has_table(key)) {
    table.table(key, {"points", "point", "file", "sheet", "crs"}, [&](Table& keys) {
      const std::string given = keys.one_of({"points", "point", "file"});
      if (given == "file") shape.file = read_file_and_sheet(keys);
      if (given != "file") read_coordinates(keys, given, shape, true, may_have_heights);
      if (keys.has("crs")) shape.crs = keys.text("crs");
    });
  } else {
    read_coordinates(table, key, shape, false, may_have_heights);
  }
  return shape;
}

std::string read_name(Table& table, std::string_view kind, std::size_t earlier) {
  std::string name = table.text("name", fmt::format("{} {}", kind, earlier + 1));
  if (name.empty()) refuse(table.origin("name"), "the name is empty. Give one, or leave the key out.");
  if (!table.reading().names->insert(fmt::format("{} {}", kind, name)).second)
    refuse(table.origin("name"), "there is already a {} named '{}'. Give each its own name.", kind, name);
  return name;
}

ShapeInput read_place(Table& table, const Words& keys) {
  const std::string key = table.one_of(keys);
  return read_shape(table, key, key == "point" ? ShapeKind::point : key == "line" ? ShapeKind::line : ShapeKind::area);
}

}  // namespace spate
