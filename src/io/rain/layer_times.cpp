#include "io/rain/layer_times.hpp"

#include <algorithm>
#include <cmath>

#include "core/dates.hpp"
#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"

namespace spate::geo {
namespace {

std::size_t leading_digits(std::string_view text) { return std::ranges::find_if_not(text, is_digit) - text.begin(); }

/// Takes any one of the marks, and then a number of `least` to `most` digits. Nothing is taken if there is none.
std::optional<int> take_number(std::string_view& text, std::string_view marks, std::size_t least, std::size_t most) {
  const std::string_view rest = text.substr(!text.empty() && marks.find(text[0]) != std::string_view::npos ? 1 : 0);
  const std::size_t count = std::min(leading_digits(rest), most);
  if (count < least) return std::nullopt;
  text = rest.substr(count);
  return static_cast<int>(parse_number(rest.substr(0, count)).value_or(0));
}

/// The standard calendar is Julian before its reform, and some files count from the year 1.
std::optional<double> parse_reference_date(std::string_view text, bool is_proleptic) {
  const std::optional<int> year = take_number(text, "", 1, 4);
  const std::optional<int> month = take_number(text, "-", 1, 2);
  const std::optional<int> day = take_number(text, "-", 1, 2);
  const std::optional<double> midnight = year && month && day ? seconds_of_day(*year, *month, *day) : std::nullopt;
  if (!midnight) return std::nullopt;
  double time = *midnight;
  if (!is_proleptic && time < seconds_of_day(1582, 10, 15)) {
    const int past = *year - (*month < 3 ? 1 : 0);
    const int days_apart = past / 100 - past / 400 - 2;
    time += seconds_a_day * days_apart;
  }
  text = trim(text);
  time += 3600.0 * take_number(text, "Tt", 1, 2).value_or(0);
  time += 60.0 * take_number(text, ":", 1, 2).value_or(0);
  time += take_number(text, ":", 1, 2).value_or(0);
  if (text.starts_with('.')) {
    const std::size_t count = 1 + leading_digits(text.substr(1));
    time += parse_number("0" + std::string(text.substr(0, count))).value_or(0);
    text.remove_prefix(count);
  }
  text = trim(text);
  if (text.find_first_not_of("+0:") == std::string_view::npos) return time;
  const std::optional<TimeZone> zone = TimeZone::named(upper_case(text));
  return zone ? std::optional(zone->to_utc(time, time - seconds_a_day)) : std::nullopt;
}

/// Takes it off the front of the text, if there is one.
std::optional<double> take_date(std::string_view& text) {
  std::string_view rest = text;
  const std::optional<int> year = take_number(rest, "", 4, 4);
  const std::optional<int> month = take_number(rest, "-_.", 2, 2);
  const std::optional<int> day = take_number(rest, "-_.", 2, 2);
  if (!year || !month || !day || *year < 1850 || *year > 2300) return std::nullopt;
  std::optional<double> date = seconds_of_day(*year, *month, *day);
  if (!date) return std::nullopt;
  if (rest.starts_with("-S")) rest.remove_prefix(1);  // IMERG's start
  std::string_view marks = "-_. TtS";
  for (const int size : {3600, 60, 1}) {
    std::string_view after = rest;
    const std::optional<int> count = take_number(after, marks, 2, 2);
    // Not the start of a serial number, or of another date.
    const bool fits = count && *count <= (size == 3600 ? 24 : 59) && leading_digits(after) % 2 == 0 &&
                      leading_digits(after) <= (size == 3600 ? 4U
                                                : size == 60 ? 2U
                                                             : 0U);
    if (std::string_view next = rest.substr(std::min<std::size_t>(1, rest.size())); !fits || take_date(next)) break;
    *date += static_cast<double>(size) * *count;
    rest = after;
    marks = "-_.:h";
  }
  if (leading_digits(rest) > 0) return std::nullopt;
  text = rest;
  return date;
}

}  // namespace

double TimeUnit::time_of(double value) const {
  return since ? std::round(*since + value * seconds) : std::round(1000 * value * seconds) / 1000;
}

std::optional<TimeUnit> parse_time_unit(std::string_view text, std::string_view calendar) {
  constexpr std::string_view since = " since ";
  const std::size_t mark = lower_case(text).find(since);
  const std::string step = lower_case(trim(text.substr(0, mark)));
  const std::optional<double> seconds = step == "milliseconds"   ? 1e-3
                                        : step == "microseconds" ? 1e-6
                                        : step == "nanoseconds"  ? 1e-9
                                                                 : seconds_in(step);
  if (!seconds) return std::nullopt;
  if (mark == std::string::npos) return TimeUnit{*seconds, std::nullopt};
  const std::string kind = lower_case(trim(calendar));
  if (!kind.empty() && !is_one_of(kind, "standard gregorian proleptic_gregorian")) return std::nullopt;
  const std::optional<double> date =
      parse_reference_date(trim(text.substr(mark + since.size())), kind == "proleptic_gregorian");
  return date ? std::optional(TimeUnit{*seconds, date}) : std::nullopt;
}

std::vector<double> dates_in_name(std::string_view name) {
  std::vector<double> dates;
  while (!name.empty()) {
    if (const std::optional<double> date = take_date(name)) {
      dates.push_back(*date);
    } else {
      name.remove_prefix(std::max<std::size_t>(leading_digits(name), 1));
    }
  }
  return dates;
}

bool comes_before(std::string_view a, std::string_view b) {
  const auto padded = [](std::string_view text) {
    constexpr std::size_t width = 24;
    std::string key;
    while (!text.empty()) {
      const std::size_t digits = leading_digits(text);
      if (digits > 0) key.append(width - std::min(digits, width), '0');
      key += text.substr(0, std::max<std::size_t>(digits, 1));
      text.remove_prefix(std::max<std::size_t>(digits, 1));
    }
    return key;
  };
  return padded(a) < padded(b);
}

}  // namespace spate::geo
