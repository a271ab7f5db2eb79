// Dates and clock times as they stand in tables.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spate {

inline constexpr double seconds_a_day = 86400;

/// Seconds since 1970 of a day's start, or nothing if there is no such day.
std::optional<double> seconds_of_day(int year, int month, int day);

/// As "2000-01-31 12:00:00", from seconds since 1970.
std::string format_date(double seconds);
int year_of(double seconds);

/// Seconds in "1:30", "01:30:15.5", "1:30 PM" or "1 PM". The hours may pass 24.
std::optional<double> parse_clock(std::string_view text);

/// Seconds in a time of day without colons: "0130", "130", "2400", or with `with_seconds` "013015".
std::optional<double> parse_packed_clock(std::string_view digits, bool with_seconds);

/// From 1 to 12 for a month's name or its start, in English, German, French, Spanish, Italian, Portuguese or Dutch.
std::optional<int> month_named(std::string_view name);

enum class DateOrder : std::uint8_t { day_first, month_first, year_first };
inline constexpr std::array date_orders{DateOrder::day_first, DateOrder::month_first, DateOrder::year_first};

/// One cell does not always show which field is the day, nor the century. Its column settles that.
struct WrittenDate {
  struct Field {
    int value;
    int digits;  ///< none for a month's name
  };
  std::array<Field, 3> fields{};
  bool dotted = false;  ///< as 01.02.2024, which never has the month first
  std::optional<double> clock;
  std::string zone;  ///< as written, in capitals

  [[nodiscard]] bool has_short_year() const;
  /// Seconds since 1970 on the local clock. A year of two digits is the one nearest to `near_year`.
  [[nodiscard]] std::optional<double> read(DateOrder order, int near_year) const;
};

/// Nothing unless it is a date in some order. docs/files.md lists the forms.
std::optional<WrittenDate> parse_date(std::string_view text);

}  // namespace spate
