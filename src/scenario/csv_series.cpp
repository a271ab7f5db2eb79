#include <cmath>
#include <numeric>

#include "scenario/csv.hpp"
#include "scenario/csv_inputs.hpp"
#include "scenario/dates.hpp"
#include "scenario/text.hpp"
#include "scenario/units.hpp"

namespace spate {
namespace {

using UnitSize = std::optional<double> (*)(std::string_view);

/// The size of the unit that a header names: in brackets, or as its last words. Refuses one of the wrong kind.
double unit_of(const CsvTable& table, std::size_t column, UnitSize size_of, std::string_view known) {
  std::string header = table.header(column);
  for (const auto& [fancy, plain] : {std::pair{"\u00B3", "3"},
                                     {"\uFF08", "("},
                                     {"\uFF09", ")"},
                                     {"^3", "3"},
                                     {"**3", "3"},
                                     {"\u207B\u00B9", ""},
                                     {"^-1", ""},
                                     {"-1", ""},
                                     {" per ", "/"},
                                     {"_per_", "/"}}) {
    replace_all(header, fancy, plain);
  }
  const std::size_t bracket = header.find_last_of("([");
  const std::vector<std::string> words = words_in(header.substr(bracket == std::string::npos ? 0 : bracket));
  const auto joined = [&](std::size_t first, std::size_t end) {
    return std::accumulate(words.begin() + first, words.begin() + end, std::string());
  };
  // The longest run of words wins, so that "m3/h" is not taken for hours. In brackets it must come first, so that no
  // "1000" before it is passed over. Without them, a lone first letter is a symbol, such as h for depth.
  const bool in_brackets = bracket != std::string::npos;
  const bool starts_with_symbol = !in_brackets && words.size() > 1 && words[0].size() == 1;
  bool ends_in_other_unit = false;
  for (std::size_t count = std::min<std::size_t>(words.size(), 4); count > 0; --count) {
    for (std::size_t first = in_brackets ? 1 : words.size() - count + 1; first-- > 0;) {
      if (first == 0 && count == 1 && starts_with_symbol) continue;
      if (const std::optional<double> size = size_of(joined(first, first + count))) return *size;
    }
    const std::string last = joined(words.size() - count, words.size());
    const bool means_inwards = last == "in" && size_of == discharge_in;
    ends_in_other_unit = ends_in_other_unit || (count < words.size() && is_some_unit(last) && !means_inwards);
  }
  if (words.empty() || (!in_brackets && !ends_in_other_unit)) return 1;
  refuse(table.origin(), "the unit in the header '{}' is unknown, or does not fit this series. Use one of: {}.",
         table.header(column), known);
}

double value_unit(const CsvTable& table, std::size_t column, Measure measure) {
  if (measure == Measure::discharge) return unit_of(table, column, discharge_in, "m3/s, m3/h, m3/d, l/s, ML/d, cfs");
  if (measure == Measure::rain)
    return unit_of(table, column, rain_rate_in,
                   "mm/h, mm/min, mm/d, in/h, m/s (a rate, not a depth for each interval)");
  if (measure == Measure::level || measure == Measure::depth) return unit_of(table, column, metres_in, "m, cm, mm, ft");
  return 1;  // a concentration is in whatever unit the user works in
}

std::vector<std::string> names_of(Measure measure) {
  switch (measure) {
    case Measure::discharge:
      return {"discharge", "inflow", "flow", "q"};
    case Measure::level:
      return {"level", "stage", "elevation"};
    case Measure::depth:
      return {"depth"};
    case Measure::rain:
      return {"rain", "rainfall", "intensity", "precipitation", "rate"};
    case Measure::concentration:
      return {"concentration"};
    case Measure::solute_rate:
      return {"solute", "load"};
  }
  return {};
}

std::size_t value_column(const CsvTable& table, std::size_t time_column, Measure measure) {
  std::vector<std::size_t> candidates = table.numeric_columns();
  std::erase(candidates, time_column);
  if (candidates.size() == 1) return candidates[0];
  if (table.columns() == 2) return 1 - time_column;
  const std::vector<std::string> names = names_of(measure);
  std::erase_if(candidates, [&](std::size_t column) {
    const std::vector<std::string> words = words_in(table.header(column));
    return std::ranges::find_first_of(words, names) == words.end();
  });
  if (candidates.size() == 1) return candidates[0];
  refuse(table.origin(),
         "it is not clear which of its {} columns holds the values. Keep the times and one column of values, or head "
         "just one '{}'.",
         table.columns(), names[0]);
}

std::vector<double> dates_in(const CsvTable& table, std::size_t column) {
  std::vector<double> day_first;
  std::vector<double> month_first;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const DateReadings readings = parse_date(table.text(row, column));
    if (readings.day_first && day_first.size() == row) day_first.push_back(*readings.day_first);
    if (readings.month_first && month_first.size() == row) month_first.push_back(*readings.month_first);
    if (std::max(day_first.size(), month_first.size()) <= row) {
      refuse(table.origin(row), "'{}' is not a date like those above it. Write dates as 2024-01-31 12:00.",
             table.text(row, column));
    }
  }
  if (day_first.size() == month_first.size() && day_first != month_first) {
    const std::size_t row = std::ranges::mismatch(day_first, month_first).in1 - day_first.begin();
    refuse(table.origin(row), "in '{}' the day may come first, or the month. Write dates as 2024-01-31 12:00.",
           table.text(row, column));
  }
  return day_first.size() > month_first.size() ? day_first : month_first;
}

std::vector<double> spans_in(const CsvTable& table, std::size_t column) {
  std::vector<double> times;
  const bool clock = parse_clock(table.text(0, column)).has_value();
  if (!clock && table.find({"date"}) == column) {
    refuse(table.origin(0),
           "'{}' is under a date's header, but is no date. Write dates as 2024-01-31 12:00, with the year in full.",
           table.text(0, column));
  }
  const double unit = clock ? 1 : unit_of(table, column, seconds_in, "s, min, h, d");
  const std::string header = lower_case(table.header(column));
  const bool minutes_first = header.find("mm:ss") != std::string::npos && header.find("h:mm") == std::string::npos;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> seconds =
        clock ? parse_clock(table.text(row, column)) : unit * table.number(row, column);
    if (!seconds || !std::isfinite(*seconds))
      refuse(table.origin(row), "'{}' is not a time like those above it. Correct it.", table.text(row, column));
    times.push_back(*seconds / (clock && minutes_first ? 60 : 1));
  }
  return times;
}

}  // namespace

CsvSeries read_csv_series(const FileInput& file, Measure measure, Range range, Warnings& warnings) {
  const CsvTable table(file, warnings);
  if (table.columns() < 2)
    refuse(table.origin(0),
           "a series needs a time and a value in each row. Put a comma, semicolon, tab or space between them.");
  const std::size_t times_at = table.find({"date", "datetime", "timestamp", "time", "t", "elapsed"}).value_or(0);
  const std::size_t values_at = value_column(table, times_at, measure);
  const DateReadings first = parse_date(table.text(0, times_at));
  CsvSeries series{.dated = first.day_first || first.month_first};
  const std::vector<double> times = series.dated ? dates_in(table, times_at) : spans_in(table, times_at);
  const double unit = value_unit(table, values_at, measure);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (row > 0 && times[row] < times[row - 1]) {
      refuse(table.origin(row), "time runs backwards, from {} to {}. Put the rows in order.",
             table.text(row - 1, times_at), table.text(row, times_at));
    }
    const double written = table.number(row, values_at);
    if (!range.holds(unit * written) || written == -9999 || written == -999) {
      refuse(table.origin(row), "{} is out of range, or marks a gap. It must be {}: correct it, or remove the row.",
             table.text(row, values_at), range.in_words());
    }
    series.points.push_back({times[row], unit * written});
  }
  if (times.size() > 2 && times.front() == times.back())
    refuse(table.origin(), "every row has the same time. Check that the times are whole, with their hours.");
  return series;
}

}  // namespace spate
