#include "io/tables/series_table.hpp"

#include <cmath>
#include <span>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "io/tables/series_times.hpp"
#include "io/tables/value_column.hpp"

namespace spate {
namespace {

struct Record {
  std::size_t row;
  double time;
  double value;  ///< NaN in a gap
};

class SeriesBuilder {
 public:
  SeriesBuilder(CsvTable& table, const SeriesRequest& request, Warnings& warnings)
      : table_(table),
        request_(request),
        warnings_(warnings),
        time_columns_(find_time_columns(table, request)),
        values_(find_value_column(table, time_columns_, request, warnings)) {}

  TableSeries build() && {
    const RowTimes times = read_times(table_, time_columns_, request_, warnings_);
    for (std::size_t row = 0; row < table_.rows(); ++row) records_.push_back({row, times.seconds[row], value_in(row)});
    put_in_order(times.dated);
    TableSeries series;
    if (times.dated) series.start_date = count_from_start();
    if (!request_.missing) refuse_likely_marker();
    judge_gaps();
    series.points = values_.kind == RainKind::rate    ? as_rates()
                    : values_.kind == RainKind::depth ? from_depths()
                                                      : from_totals();
    if (!values_.kind_is_stated) warn_if_like_totals(series.points);
    if (request_.stamps_start && values_.kind != RainKind::depth)
      refuse(table_.origin(), R"(`stamp` has an effect only with kind = "depth". Remove it.)");
    const std::string kind = values_.kind == RainKind::depth        ? " in each interval"
                             : values_.kind == RainKind::cumulative ? ", cumulative"
                                                                    : "";
    series.source = {times.reading, table_.labels({values_.column}), values_.unit + kind, table_.rows(),
                     static_cast<std::size_t>(std::ranges::count_if(records_, is_gap))};
    return series;
  }

 private:
  static bool is_gap(const Record& record) { return std::isnan(record.value); }
  [[nodiscard]] const std::string& text(const Record& record) const { return table_.text(record.row, values_.column); }

  [[nodiscard]] double written_in(std::size_t row, std::size_t column) const {
    const std::string& cell = table_.text(row, column);
    const bool cannot_be_negative = range_of(request_.measure).lowest == 0;
    if (cannot_be_negative &&
        is_one_of(lower_case(cell), request_.measure == Measure::rain ? "t trace dry" : "dry zfl"))
      return 0;
    // A word or a sign in place of a number marks a gap. A slip of the keys has digits in it.
    if (cell.starts_with('#') || std::ranges::none_of(cell, is_digit)) return NAN;
    const double value = table_.number(row, column);
    const bool is_listed = request_.missing && std::ranges::count(*request_.missing, value) > 0;
    const bool is_marker = looks_like_marker(value) && (value < (cannot_be_negative ? 0 : -500) || value >= 1e15);
    return is_listed || is_marker ? NAN : value;
  }

  [[nodiscard]] double value_in(std::size_t row) const {
    double written = written_in(row, values_.column);
    if (std::isnan(written) && values_.fallback) written = written_in(row, *values_.fallback);
    const double value = values_.units[row] * written;
    const Range range = range_of(request_.measure);
    if (!std::isnan(value) && !range.holds(value)) {
      refuse(table_.origin(row),
             "{0} is out of range. It must be {1}: correct it; or if it marks a gap, set missing = [{2}].",
             table_.text(row, values_.column), range.in_words(), written);
    }
    return value;
  }

  [[nodiscard]] std::string time_text(const Record& record) const {
    std::string cells;
    for (const std::size_t column : time_columns_.used())
      cells += (cells.empty() ? "" : " ") + table_.text(record.row, column);
    return cells;
  }

  void put_in_order(bool dated) {
    const auto not_earlier = [](const Record& a, const Record& b) { return b.time >= a.time; };
    if (dated && std::ranges::adjacent_find(records_, not_earlier) == records_.end())
      std::ranges::reverse(records_);  // the newest first
    for (std::size_t index = 1; index < records_.size(); ++index) {
      const Record& before = records_[index - 1];
      const Record& here = records_[index];
      if (here.time > before.time) continue;
      for (std::size_t column = 0; column < table_.columns(); ++column) {
        if (column == values_.column || !names_identity(table_.header(column)) || table_.counts_rows(column) ||
            table_.text(before.row, column) == table_.text(here.row, column) ||
            has_word(table_.header(column), "flow discharge level stage"))
          continue;
        refuse(table_.origin(here.row),
               "the rows are of several series: '{}' is {} here, and {} above. Keep the rows of one.",
               table_.header(column), table_.text(here.row, column), table_.text(before.row, column));
      }
      if (here.time < before.time) {
        refuse(table_.origin(here.row), "time runs backwards, from {} to {}. Put the rows in order{}.",
               time_text(before), time_text(here),
               dated ? "; or if the clocks went back, set zone, to such as \"Europe/Zurich\"" : "");
      }
      // Two rows at one time are a jump. A day that comes twice, and has no hours, has lost them.
      const bool thrice = index > 1 && records_[index - 2].time == here.time;
      const bool lacks_hours =
          dated && !time_columns_.clock && time_text(here).size() <= 10 && here.value != before.value;
      if ((thrice && (dated || records_.front().time == records_.back().time)) ||
          (lacks_hours && has_unread_numbers())) {
        refuse(table_.origin(here.row),
               "several rows have the same time, {}. Check that the times are whole, with their hours, or list "
               "their columns in `time`.",
               time_text(here));
      }
    }
  }

  [[nodiscard]] bool has_unread_numbers() const { return table_.numeric_columns().size() > 1; }

  double count_from_start() {
    const double first = records_.front().time;
    const double start = request_.start_date.value_or(std::floor(first));
    if (!request_.start_date)
      warnings_.add(table_.origin(), "time.start is not given, so t = 0 is this series' first date, {}.",
                    format_date(start));
    if (first > start + request_.end_time || records_.back().time < start) {
      refuse(table_.origin(),
             "its dates, {} to {}, lie outside the run, which starts at {}. Set time.start, or check the year.",
             format_date(first), format_date(records_.back().time), format_date(start));
    }
    for (Record& record : records_) record.time -= start;
    return start;
  }

  /// The rows that the run feels: from the last at or before its start to the first at or after its end.
  [[nodiscard]] std::span<const Record> in_run() const {
    auto first = std::ranges::upper_bound(records_, 0.0, {}, &Record::time);
    auto end = std::ranges::lower_bound(records_, request_.end_time, {}, &Record::time);
    if (first != records_.begin()) --first;
    if (end != records_.end()) ++end;
    return {first, std::max(first, end)};
  }

  /// A value such as 9999 may be real. It is taken for a marker if it stands far from the rows on both sides of it.
  void refuse_likely_marker() const {
    const std::span<const Record> rows = in_run();
    const auto is_suspect = [&](const Record& record) {
      return looks_like_marker(record.value / values_.units[record.row]);
    };
    std::vector<double> others;
    for (const Record& record : rows) {
      if (!is_gap(record) && !is_suspect(record)) others.push_back(record.value);
    }
    if (others.empty()) return;
    const auto [lowest, highest] = std::ranges::minmax(others);
    const double reach = request_.measure == Measure::level ? std::max(4 * (highest - lowest), 30.0) : 4 * highest;
    for (const Record& record : rows) {
      if (reach == 0 || !is_suspect(record) || (record.value <= highest + reach && record.value >= lowest - reach))
        continue;
      refuse(table_.origin(record.row),
             "{0} is far from all the other values, and may mark a gap. If it does, set missing = [{1}]; "
             "if it is real, set missing = [].",
             text(record), table_.number(record.row, values_.column));
    }
  }

  void judge_gaps() const {
    const std::span<const Record> rows = in_run();
    std::set<std::string> markers;
    for (const Record& record : rows) {
      if (is_gap(record) && markers.size() < 5)
        markers.insert(text(record).empty() ? "an empty cell" : "'" + text(record).substr(0, 20) + "'");
    }
    if (markers.empty()) return;
    const auto count = std::ranges::count_if(rows, is_gap);
    const Record& first = *std::ranges::find_if(rows, is_gap);
    const std::string facts =
        fmt::format("'{}' has gaps, marked by {}, in {} of the run's {} rows, from {} on", table_.label(values_.column),
                    fmt::join(markers, ", "), count, rows.size(), time_text(first));
    if (2 * count > std::ssize(rows))
      refuse(table_.origin(first.row),
             "{}. That is too many to bridge: fill them in, or remove the rows that are not needed.", facts);
    warnings_.add(table_.origin(first.row),
                  "{}. They are bridged by straight lines, which miss any peak in them; at an end of "
                  "the series, the nearest value holds.",
                  facts);
  }

  [[nodiscard]] Series as_rates() const {
    Series series;
    for (const Record& record : records_) {
      if (!is_gap(record)) series.push_back({record.time, record.value});
    }
    if (series.empty())
      refuse(table_.origin(), "'{}' holds no number. Set `column` to another.", table_.label(values_.column));
    return series;
  }

  /// The rain that has fallen by each row's time, in mm, as steady rates in between and none outside.
  [[nodiscard]] Series as_steps(const Series& totals) const {
    if (totals.size() < 2)
      refuse(table_.origin(), "one depth of rain does not show how long it took to fall. Add a row.");
    Series series{{totals.front().time, 0}};
    for (std::size_t index = 1; index < totals.size(); ++index) {
      const auto [from, to] = std::pair(totals[index - 1], totals[index]);
      if (from == to) continue;
      const double rate = 3600 * (to.value - from.value) / (to.time - from.time);
      if (!range::rain.holds(rate)) {
        refuse(table_.origin(),
               R"(the total of rain goes from {:g} to {:g} mm between {:g} and {:g} s. It may neither fall nor leap: )"
               R"(correct it; or if the rows are the rain in each interval, set kind = "depth".)",
               from.value, to.value, from.time, to.time);
      }
      series.insert(series.end(), {{from.time, rate}, {to.time, rate}});
    }
    series.push_back({totals.back().time, 0});
    return series;
  }

  [[nodiscard]] Series from_totals() const { return as_steps(as_rates()); }

  /// A gauge stamps an interval with its end. A design storm that has rain in its row for t = 0 must mean its start.
  [[nodiscard]] Series from_depths() const {
    const Series depths = as_rates();
    const std::size_t count = records_.size();
    if (count < 2) return as_steps(depths);
    const bool starts_wet = records_[0].time == 0 && records_[0].value > 0;
    const bool headed_start = has_word(table_.header(time_columns_.used()[0]), "start from begin beginning");
    const bool stamps_start = request_.stamps_start.value_or(starts_wet || headed_start);
    if (!request_.stamps_start && starts_wet && !headed_start) {
      warnings_.add(table_.origin(0),
                    R"(there is rain in the row for t = 0, so each depth is taken to fall after its row's time. )"
                    R"(Set stamp = "start" to confirm that, or "end" if it fell before.)");
    }
    std::vector<double> bounds;
    for (const Record& record : records_) bounds.push_back(record.time);
    if (stamps_start) {
      bounds.push_back(2 * bounds[count - 1] - bounds[count - 2]);
    } else {
      // The first interval is as long as the second, but starts no earlier than a run that it ends in.
      bounds.insert(bounds.begin(), std::max(2 * bounds[0] - bounds[1], bounds[0] > 0 ? 0 : -never));
    }
    Series totals{{bounds[0], 0}};
    for (std::size_t index = 0; index < count; ++index)
      totals.push_back({bounds[index + 1],
                        totals.back().value +
                            (is_gap(records_[index]) ? view(depths).at(records_[index].time) : records_[index].value)});
    return as_steps(totals);
  }

  void warn_if_like_totals(const Series& series) const {
    const bool only_rises = std::ranges::is_sorted(series, {}, &SeriesPoint::value);
    if (series.size() < 4 || !only_rises || series[0].value > 0 || series[1].value == series.back().value) return;
    warnings_.add(
        table_.origin(),
        R"('{}' is read as mm/h, but it never falls, like a running total. Set kind = "rate" or "cumulative".)",
        table_.label(values_.column));
  }

  CsvTable& table_;
  const SeriesRequest& request_;
  Warnings& warnings_;
  TimeColumns time_columns_;
  ValueColumn values_;
  std::vector<Record> records_;
};

}  // namespace

Range range_of(Measure measure) {
  if (measure == Measure::level) return range::elevation;
  if (measure == Measure::depth) return range::depth;
  if (measure == Measure::rain) return range::rain;
  return measure == Measure::discharge ? range::not_negative : range::concentration;
}

std::pair<const char*, const char*> units_of(Measure measure) {
  if (measure == Measure::discharge) return {"m3/s", "m3"};
  if (measure == Measure::rain) return {"mm/h", "mm"};
  return {measure == Measure::level || measure == Measure::depth ? "m" : "", ""};
}

TableSeries read_series_table(CsvTable table, const SeriesRequest& request, Warnings& warnings) {
  if (table.columns() < 2)
    refuse(table.origin(0),
           "a series needs a time and a value in each row. Put a comma, semicolon, tab or space between them.");
  if (request.decimal_mark) table.set_decimal_mark(*request.decimal_mark);
  return SeriesBuilder(table, request, warnings).build();
}

}  // namespace spate
