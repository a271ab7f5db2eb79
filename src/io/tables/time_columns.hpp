// Which columns of a table tell the time.
#pragma once

#include "io/tables/series_table.hpp"

namespace spate {

struct TimeColumns {
  using ColumnPlace = std::optional<std::size_t>;

  /// The day, in one column or in parts. Without any, `clock` is the time since the run's start.
  ColumnPlace date, year, month, day, day_of_year;
  /// A clock time, or hours that the next two add to.
  ColumnPlace clock, minute, second, half_of_day;
  ColumnPlace zone, unit;
  /// Those that only count the rows, or tell the time again.
  std::vector<std::size_t> idle;

  [[nodiscard]] bool is_dated() const { return date || month || day_of_year; }
  /// From left to right.
  [[nodiscard]] std::vector<std::size_t> used() const;
};

TimeColumns find_time_columns(const CsvTable& table, const SeriesRequest& request);

/// Whether a header says that its column tells a station, a scenario or the like.
bool names_identity(const std::string& header);

}  // namespace spate
