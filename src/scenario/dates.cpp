#include "scenario/dates.hpp"

#include <chrono>
#include <regex>

#include "scenario/text.hpp"

namespace spate {
namespace {

constexpr std::size_t longest_date = 48;  // also keeps the regular expressions' recursion shallow

/// From its number or its English name; 0 if it is neither.
int month_number(const std::string& text) {
  if (const std::optional<double> number = parse_number(text)) return static_cast<int>(*number);
  const std::size_t place =
      std::string_view("jan feb mar apr may jun jul aug sep oct nov dec ").find(text.substr(0, 3) + " ");
  return place == std::string_view::npos || text.size() < 3 ? 0 : static_cast<int>(place / 4) + 1;
}

}  // namespace

std::optional<double> seconds_of_day(int year, int month, int day) {
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok() || month > 12 || day > 31) return std::nullopt;
  return std::chrono::duration<double>(std::chrono::sys_days(date).time_since_epoch()).count();
}

std::optional<double> parse_clock(std::string_view text) {
  static const std::regex clock(R"((\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?)");
  if (text.size() > longest_date || text.find(':') == std::string_view::npos) return std::nullopt;
  const std::string lower = lower_case(text);
  std::smatch parts;
  if (!std::regex_match(lower, parts, clock)) return std::nullopt;
  int hours = std::stoi(parts[1]);
  if (parts[4].matched && (hours < 1 || hours > 12)) return std::nullopt;
  if (parts[4].matched) hours = hours % 12 + (parts[4] == "pm" ? 12 : 0);
  return 3600.0 * hours + 60.0 * std::stoi(parts[2]) + parse_number(parts[3].str()).value_or(0);
}

DateReadings parse_date(std::string_view text) {
  static const std::regex date(
      R"((\d{1,4}|[a-z]{3,9})(?:([-/. ])|(?=[a-z]))(\d{1,2}|[a-z]{3,9})(?:[-/. ]|, |(?=\d{4}))(\d{1,4})(?:(?:t|,? +)(\d[\d:.,]+(?: ?[ap]m)?))? ?(z|utc|gmt|([+-])(\d\d):?(\d\d)?)?)");
  if (text.size() < 6 || text.size() > longest_date) return {};
  const std::string lower = lower_case(text);
  std::smatch parts;
  if (!std::regex_match(lower, parts, date)) return {};
  const std::optional<double> clock = parts[5].matched ? parse_clock(parts[5].str()) : 0;
  if (!clock) return {};
  const double zone = parts[7].matched ? (parts[7] == "-" ? -60 : 60) *
                                             (60 * std::stoi(parts[8]) + parse_number(parts[9].str()).value_or(0))
                                       : 0;
  const auto reading = [&](int year, int month, int day) -> std::optional<double> {
    const std::optional<double> day_number = parse_number(parts[day].str());
    if (parts[year].length() != 4 || !day_number || !parse_number(parts[year].str())) return std::nullopt;
    const std::optional<double> start =
        seconds_of_day(std::stoi(parts[year]), month_number(parts[month]), static_cast<int>(*day_number));
    return start ? std::optional(*start + *clock - zone) : std::nullopt;
  };
  if (const std::optional<double> year_first = reading(1, 3, 4)) return {year_first, year_first};
  const DateReadings readings{reading(4, 3, 1), reading(4, 1, 3)};
  // Points between the numbers always mean the day first, and a month's name leaves no doubt.
  const bool certain = parts[2] == "." || !parse_number(parts[1].str()) || !parse_number(parts[3].str());
  if (!certain) return readings;
  const std::optional<double> only = parse_number(parts[1].str()) ? readings.day_first : readings.month_first;
  return {only, only};
}

}  // namespace spate
