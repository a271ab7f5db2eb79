// Dates and clock times as they stand in tables.
#pragma once

#include <optional>
#include <string_view>

namespace spate {

/// Seconds since 1970 of a day's start, or nothing if there is no such day.
std::optional<double> seconds_of_day(int year, int month, int day);

/// Seconds in "1:30", "01:30:15.5" or "1:30 PM". The hours may pass 24.
std::optional<double> parse_clock(std::string_view text);

/// Seconds since 1970 by each reading of a date, which may have a clock time and a zone. The two differ only for
/// such as 01/02/2024; both are empty if it is no date.
struct DateReadings {
  std::optional<double> day_first, month_first;
};
DateReadings parse_date(std::string_view text);

}  // namespace spate
