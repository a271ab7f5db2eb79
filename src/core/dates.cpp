#include "core/dates.hpp"

#include <chrono>
#include <cmath>

#include "core/text.hpp"

namespace spate {
namespace {

constexpr std::size_t longest_date = 80;

bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) > 127; }

int whole_number(std::string_view digits) { return static_cast<int>(parse_number(digits.substr(0, 9)).value_or(0)); }

/// Takes runs of digits, runs of letters and single marks off the front of a text.
struct Scanner {
  std::string_view rest;

  std::string_view take_while(bool (*belongs)(char)) {
    const std::string_view run = rest.substr(0, std::ranges::find_if_not(rest, belongs) - rest.begin());
    rest.remove_prefix(run.size());
    return run;
  }
  std::string_view digits() { return take_while(is_digit); }
  std::string_view word() { return take_while(is_letter); }

  /// One of the marks and the digits after it, which must be `count` in number, or any number if that is zero.
  std::string_view marked_digits(std::string_view marks, std::size_t count) {
    if (rest.empty() || marks.find(rest[0]) == std::string_view::npos) return {};
    Scanner ahead{rest.substr(1)};
    const std::string_view found = ahead.digits();
    if (found.empty() || (count > 0 && found.size() != count)) return {};
    *this = ahead;
    return found;
  }

  /// The minutes and any seconds that follow some hours.
  std::optional<double> clock_after(std::string_view hours, std::string_view marks) {
    const std::string_view minutes = marked_digits(marks, 2);
    if (minutes.empty()) return std::nullopt;
    const std::string_view seconds = marked_digits(marks, 2);
    const std::string fraction(seconds.empty() ? "" : marked_digits(".,", 0));
    if (whole_number(minutes) > 59 || whole_number(seconds) > 59) return NAN;
    return 3600.0 * whole_number(hours) + 60.0 * whole_number(minutes) + whole_number(seconds) +
           parse_number("0." + fraction).value_or(0);
  }
};

std::string plain_lower_case(std::string_view text) {
  std::string lower = lower_case(text);
  for (const auto& [fancy, plain] : {std::pair{"a.m.", "am"}, {"p.m.", "pm"}, {"\u00A0", " "}, {"\u202F", " "}})
    replace_all(lower, fancy, plain);
  return lower;
}

/// NaN unless the hour is from 1 to 12.
double on_24_hour_clock(double clock, std::string_view half_of_day) {
  constexpr double noon = seconds_a_day / 2;
  return clock >= 3600 && clock < noon + 3600 ? std::fmod(clock, noon) + (half_of_day == "pm" ? noon : 0) : NAN;
}

/// Reads a date from left to right. The clock may come before it, or within it.
class DateReader {
 public:
  explicit DateReader(std::string_view text) : scanner_{text} {}

  std::optional<WrittenDate> read() {
    while (!scanner_.rest.empty()) {
      const char next = scanner_.rest[0];
      if (!(is_digit(next) ? take_number() : is_letter(next) ? take_word() : take_mark())) return std::nullopt;
    }
    if (count_ < 3 || std::isnan(date_.clock.value_or(0))) return std::nullopt;
    if (std::ranges::count(date_.fields, 0, &WrittenDate::Field::digits) > 0) return date_;
    // Three bare numbers are a date only with like marks between them.
    date_.dotted = marks_ == ".." || marks_ == ". . ";
    const bool marked =
        marks_ == "--" || marks_ == "//" || marks_.empty() || (marks_ == "  " && !date_.has_short_year());
    return marked || date_.dotted ? std::optional(date_) : std::nullopt;
  }

 private:
  bool take_number() {
    const std::string_view digits = scanner_.digits();
    if (!date_.clock && digits.size() <= 2) {
      date_.clock = scanner_.clock_after(digits, count_ == 3 ? ":.h" : ":");
      if (date_.clock) return true;
    }
    if (count_ == 0 && digits.size() >= 8) return take_packed_date(digits);
    if (count_ < 3) {
      date_.fields[count_++] = {whole_number(digits), static_cast<int>(digits.size())};
      return true;
    }
    return !date_.clock && take_packed_clock(digits);
  }

  bool take_packed_date(std::string_view digits) {
    const int year = whole_number(digits.substr(0, 4));
    date_.fields = {{{year, 4}, {whole_number(digits.substr(4, 2)), 2}, {whole_number(digits.substr(6, 2)), 2}}};
    count_ = 3;
    const bool plausible = year >= 1800 && year <= 2200 && digits.size() % 2 == 0;
    return plausible && (digits.size() == 8 || (!date_.clock && take_packed_clock(digits.substr(8))));
  }

  bool take_packed_clock(std::string_view digits) {
    date_.clock = parse_packed_clock(std::string(digits) + (digits.size() <= 2 ? "00" : ""), digits.size() > 4);
    return date_.clock.has_value();
  }

  bool take_word() {
    const std::string_view word = scanner_.word();
    if (word == "am" || word == "pm") {
      date_.clock = on_24_hour_clock(date_.clock.value_or(NAN), word);
      return true;
    }
    if (const std::optional<int> month = month_named(word); month && count_ < 2) {
      date_.fields[count_++] = {*month, 0};
      return true;
    }
    if (is_one_of(word,
                  "mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday sat saturday sun "
                  "sunday t st nd rd th er of de at h hrs uhr \u5E74 \u6708 \u65E5"))
      return true;
    if (!date_.zone.empty() || word.size() > 5 || !(date_.clock || is_one_of(word, "z utc gmt"))) return false;
    date_.zone = upper_case(word);
    return true;
  }

  bool take_mark() {
    const char mark = scanner_.rest[0];
    if (count_ == 3 && (mark == '+' || (mark == '-' && (date_.clock || !date_.zone.empty())))) {
      const std::string_view start = scanner_.rest;
      if (scanner_.marked_digits("+-", 0).empty()) return false;
      scanner_.marked_digits(":", 2);
      date_.zone += start.substr(0, start.size() - scanner_.rest.size());
      return true;
    }
    const bool names_zone_again = (mark == '(' || mark == '[') && !date_.zone.empty();
    scanner_.rest.remove_prefix(names_zone_again ? scanner_.rest.size() : 1);
    if (count_ == 1 || count_ == 2) marks_ += mark;
    return names_zone_again || std::string_view(" -/.,:_").find(mark) != std::string_view::npos;
  }

  Scanner scanner_;
  WrittenDate date_;
  std::size_t count_ = 0;  ///< of the fields so far
  std::string marks_;      ///< between the fields
};

std::chrono::year_month_day day_of(double seconds) {
  const double days = std::clamp(std::floor(seconds / seconds_a_day), -1e7, 1e7);  // what the calendar holds
  return std::chrono::sys_days(std::chrono::days(static_cast<int>(days)));
}

}  // namespace

std::optional<double> seconds_of_day(int year, int month, int day) {
  if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::duration<double>(std::chrono::sys_days(date).time_since_epoch()).count();
}

std::string format_date(double seconds) {
  const std::chrono::year_month_day day = day_of(seconds);
  const auto clock =
      static_cast<int>(std::clamp(seconds - seconds_a_day * std::floor(seconds / seconds_a_day), 0.0, seconds_a_day));
  return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()), clock / 3600,
                     clock / 60 % 60, clock % 60);
}

int year_of(double seconds) { return static_cast<int>(day_of(seconds).year()); }

std::optional<double> parse_clock(std::string_view text) {
  if (text.empty() || text.size() > longest_date || !is_digit(text[0])) return std::nullopt;
  const std::string lower = plain_lower_case(text);
  Scanner scanner{lower};
  const std::string_view hours = scanner.digits();
  std::optional<double> clock = scanner.clock_after(hours, ":");
  const std::string_view ending = trim(scanner.rest);
  if (ending == "am" || ending == "pm") {
    clock = on_24_hour_clock(clock.value_or(3600.0 * whole_number(hours)), ending);
  } else if (!ending.empty()) {
    return std::nullopt;
  }
  return hours.size() > 5 || std::isnan(clock.value_or(NAN)) ? std::nullopt : clock;
}

std::optional<double> parse_packed_clock(std::string_view digits, bool with_seconds) {
  if (digits.empty() || digits.size() > (with_seconds ? 6 : 4) || !std::ranges::all_of(digits, is_digit))
    return std::nullopt;
  const int packed = whole_number(digits) * (with_seconds ? 1 : 100);
  const auto [hours, minutes, seconds] = std::array{packed / 10000, packed / 100 % 100, packed % 100};
  if (packed > 240000 || minutes > 59 || seconds > 59) return std::nullopt;
  return 3600.0 * hours + 60.0 * minutes + seconds;
}

std::optional<int> month_named(std::string_view name) {
  static constexpr std::array<std::string_view, 12> names{
      " january januar jänner janvier enero gennaio janeiro januari",
      " february februar février fevrier febrero febbraio fevereiro februari",
      " march märz maerz mrz mars marzo março maart mrt",
      " april avril abril aprile",
      " may mai mayo maggio maio mei",
      " june juni juin junio giugno junho",
      " july juli juillet julio luglio julho",
      " august août aout agosto augustus",
      " september septembre septiembre settembre setembro",
      " october oktober octobre octubre ottobre outubro",
      " november novembre noviembre novembro",
      " december dezember décembre decembre diciembre dicembre dezembro"};
  if (name.size() < 3) return std::nullopt;
  const auto starts_one = [start = " " + lower_case(name)](std::string_view list) {
    return list.find(start) != std::string_view::npos;
  };
  if (std::ranges::count_if(names, starts_one) != 1) return std::nullopt;
  return static_cast<int>(std::ranges::find_if(names, starts_one) - names.begin()) + 1;
}

bool WrittenDate::has_short_year() const { return fields[0].digits != 4 && fields[2].digits != 4; }

std::optional<double> WrittenDate::read(DateOrder order, int near_year) const {
  const Field& year = fields[order == DateOrder::year_first ? 0 : 2];
  const Field& month = fields[order == DateOrder::month_first ? 0 : 1];
  const Field& day = fields[static_cast<std::size_t>(order)];
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits < 1 || day.digits > 2)
    return std::nullopt;
  const int century = year.digits == 2 ? 100 * static_cast<int>(std::lround((near_year - year.value) / 100.0)) : 0;
  const std::optional<double> start = seconds_of_day(century + year.value, month.value, day.value);
  return start ? std::optional(*start + clock.value_or(0)) : std::nullopt;
}

std::optional<WrittenDate> parse_date(std::string_view text) {
  if (text.size() < 6 || text.size() > longest_date) return std::nullopt;
  const std::string lower = plain_lower_case(text);
  std::optional<WrittenDate> date = DateReader(lower).read();
  const auto fits = [&](DateOrder order) { return date->read(order, 2000).has_value(); };
  return date && std::ranges::any_of(date_orders, fits) ? date : std::nullopt;
}

}  // namespace spate
