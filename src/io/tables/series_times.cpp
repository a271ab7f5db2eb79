#include "io/tables/series_times.hpp"

#include <cmath>
#include <map>

#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"

namespace spate {
namespace {

using Seconds = std::vector<double>;

class TimeReader {
 public:
  TimeReader(const CsvTable& table, const TimeColumns& columns, const SeriesRequest& request, Warnings& warnings)
      : table_(table), columns_(columns), request_(request), warnings_(warnings), zones_(table.rows()) {}

  RowTimes read() && {
    times_.reading = table_.labels(columns_.used());
    if (columns_.is_dated()) {
      times_.seconds = columns_.date ? from_dates(*columns_.date) : from_parts();
      if (columns_.clock) add_time_of_day(*columns_.clock);
      times_.dated = true;
    } else {
      read_elapsed(columns_.clock.value_or(0));
    }
    if (times_.dated && !counts_in_utc_) move_to_utc();
    if (!times_.dated && (!request_.zone.empty() || request_.date_order))
      refuse(table_.origin(), "it has no dates, so `zone` and `date_order` have no effect. Remove them.");
    return std::move(times_);
  }

 private:
  template <class Function>
  [[nodiscard]] Seconds for_rows(std::size_t column, const Function& function) const {
    Seconds seconds(table_.rows());
    for (std::size_t row = 0; row < seconds.size(); ++row) {
      seconds[row] = std::optional<double>(function(row)).value_or(NAN);
      if (!(std::abs(seconds[row]) < 1e15))
        refuse(table_.origin(row), "'{}' is not a time like the others in '{}'. Correct it.", table_.text(row, column),
               table_.label(column));
    }
    return seconds;
  }

  /// With a day's margin, for the zone and the clock time.
  [[nodiscard]] bool meets_run(const Seconds& dates) const {
    const auto [first, last] = std::ranges::minmax(dates);
    return request_.start_date && first <= *request_.start_date + request_.end_time + seconds_a_day &&
           last >= *request_.start_date - seconds_a_day;
  }

  [[nodiscard]] int run_year(std::string_view need) const {
    if (!request_.start_date) refuse(table_.origin(0), "{}. Set time.start, or write the year in full.", need);
    return year_of(*request_.start_date);
  }

  Seconds from_dates(std::size_t column) {
    std::vector<WrittenDate> dates;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::optional<WrittenDate> date = parse_date(table_.text(row, column));
      if (!date) refuse_date(row, column);
      dates.push_back(*date);
      zones_[row] = date->zone;
    }
    const bool short_year = std::ranges::any_of(dates, &WrittenDate::has_short_year);
    const std::string doubt = fmt::format("the year in '{}' has two digits", table_.text(0, column));
    const int near_year = short_year ? run_year(doubt) : 0;

    std::vector<std::pair<DateOrder, Seconds>> readings;
    std::size_t furthest = 0;
    for (const DateOrder order : date_orders) {
      if (request_.date_order.value_or(order) != order) continue;
      Seconds seconds;
      for (const WrittenDate& date : dates) {
        const std::optional<double> read =
            date.read(date.fields[0].digits == 4 ? DateOrder::year_first : order, near_year);
        if (!read || (date.dotted && order == DateOrder::month_first && !request_.date_order)) break;
        seconds.push_back(*read);
      }
      furthest = std::max(furthest, seconds.size());
      const bool is_new = std::ranges::none_of(readings, [&](const auto& other) { return other.second == seconds; });
      if (seconds.size() == dates.size() && is_new) readings.emplace_back(order, std::move(seconds));
    }
    if (readings.empty()) refuse_date(furthest, column);
    if (readings.size() == 1) return readings[0].second;

    const bool day_in_doubt = readings[1].first == DateOrder::month_first;
    const std::size_t row =
        std::ranges::mismatch(readings[0].second, readings[1].second).in1 - readings[0].second.begin();
    const std::string cause =
        day_in_doubt ? fmt::format("in '{}' the day may come first, or the month", table_.text(row, column))
                     : doubt + ", and may come first or last";
    constexpr std::string_view mend = R"(Set date_order to "dmy", "mdy" or "ymd", or write dates as 2024-01-31 12:00.)";
    std::erase_if(readings, [&](const auto& reading) { return !meets_run(reading.second); });
    if (readings.size() != 1)
      refuse(table_.origin(row), "{}, and time.start does not settle {}. {}", cause,
             short_year ? "that or the year" : "that", mend);
    if (day_in_doubt)
      warnings_.add(table_.origin(row), "{}. It is read as {:.10}, which alone fits time.start. {}", cause,
                    format_date(readings[0].second[row]), mend);
    return readings[0].second;
  }

  [[noreturn]] void refuse_date(std::size_t row, std::size_t column) const {
    refuse(table_.origin(row), "'{}' is not a date like those above it{}. Write dates as 2024-01-31 12:00.",
           table_.text(row, column), request_.date_order ? ", in the order of date_order" : "");
  }

  [[nodiscard]] Seconds from_parts() const {
    return for_rows(
        columns_.day.value_or(columns_.day_of_year.value_or(0)), [&](std::size_t row) -> std::optional<double> {
          const auto whole = [&](std::size_t column) {
            const double value = table_.number(row, column);
            return value == std::floor(value) && std::abs(value) < 1e5 ? static_cast<int>(value) : -1;
          };
          int year = columns_.year ? whole(*columns_.year) : run_year("the dates have no year");
          if (year >= 0 && year < 100)
            year += 100 * static_cast<int>(std::lround((run_year("the year has two digits") - year) / 100.0));
          if (columns_.day_of_year) {
            const double day = table_.number(row, *columns_.day_of_year);
            return day >= 1 && day < 367 ? seconds_of_day(year, 1, 1).value_or(NAN) + (day - 1) * seconds_a_day : NAN;
          }
          const std::size_t month = columns_.month.value_or(0);
          const std::optional<int> named = month_named(table_.text(row, month));
          return seconds_of_day(year, named ? *named : whole(month), whole(columns_.day.value_or(0)));
        });
  }

  [[nodiscard]] double smaller_parts(std::size_t row) const {
    return (columns_.minute ? 60 * table_.number(row, *columns_.minute) : 0) +
           (columns_.second ? table_.number(row, *columns_.second) : 0);
  }

  [[nodiscard]] Seconds from_clocks(std::size_t column) const {
    const std::string header = lower_case(table_.header(column));
    const bool minutes_first = header.find("mm:ss") != std::string::npos && header.find("h:mm") == std::string::npos;
    return for_rows(column, [&](std::size_t row) {
      const std::string& cell = table_.text(row, column);
      const double clock =
          parse_clock(columns_.half_of_day ? cell + table_.text(row, *columns_.half_of_day) : cell).value_or(NAN);
      return clock / (minutes_first && std::ranges::count(cell, ':') == 1 ? 60 : 1) + smaller_parts(row);
    });
  }

  /// Such as 0130 or 2400. A spreadsheet drops the leading zeros.
  [[nodiscard]] Seconds from_packed_clocks(std::size_t column) const {
    const bool with_seconds = widest(column) > 4;
    return for_rows(column,
                    [&](std::size_t row) { return parse_packed_clock(table_.text(row, column), with_seconds); });
  }

  /// Of the cells that hold digits alone; zero if any other does.
  [[nodiscard]] std::size_t widest(std::size_t column) const {
    std::size_t most = 0;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (!std::ranges::all_of(table_.text(row, column), is_digit)) return 0;
      most = std::max(most, table_.text(row, column).size());
    }
    return most;
  }

  [[nodiscard]] NamedUnit unit_of(std::string_view header) const {
    const std::string given =
        request_.time_unit.empty() && columns_.unit ? table_.text(0, *columns_.unit) : request_.time_unit;
    NamedUnit unit = given.empty() ? unit_in_header(header, seconds_in) : unit_alone(given, seconds_in);
    if (!unit.size && has_word(header, "hh he std ora")) unit = {3600, "h"};
    return unit;
  }

  [[nodiscard]] Seconds from_numbers(std::size_t column, double unit) const {
    return for_rows(column, [&](std::size_t row) { return unit * table_.number(row, column) + smaller_parts(row); });
  }

  void add_time_of_day(std::size_t column) {
    Seconds& dates = times_.seconds;
    const bool has_colons = parse_clock(table_.text(0, column)) || columns_.half_of_day;
    const std::optional<double> unit = has_colons ? std::nullopt : unit_of(table_.header(column)).size;
    Seconds clocks = has_colons ? from_clocks(column) : from_numbers(column, unit.value_or(3600));
    // The column may count on from the first day, beside the dates.
    const auto on_its_day = [first = dates.front()](double date, double clock) {
      return first + clock >= date && first + clock <= date + seconds_a_day;
    };
    if (dates.back() > dates.front() && (unit || has_colons) && std::ranges::equal(dates, clocks, on_its_day) &&
        std::ranges::is_sorted(clocks) &&
        clocks.back() > clocks.front() + (dates.back() - dates.front()) - seconds_a_day + 3600) {
      std::ranges::fill(dates, double{dates.front()});
    } else {
      const bool beyond_a_day = std::ranges::max(clocks) > seconds_a_day + (columns_.minute ? 3599 : 0);
      const bool may_be_packed = !has_colons && unit.value_or(3600) == 3600 && !columns_.minute;
      if (may_be_packed && (beyond_a_day || widest(column) > 2)) {
        if (unit && widest(column) < 3) refuse_clock(column, clocks);
        clocks = from_packed_clocks(column);
      } else if (beyond_a_day || std::ranges::min(clocks) < 0) {
        refuse_clock(column, clocks);
      }
    }
    std::ranges::transform(dates, clocks, dates.begin(), std::plus());
  }

  [[noreturn]] void refuse_clock(std::size_t column, const Seconds& clocks) const {
    const std::size_t row =
        std::ranges::max_element(clocks, {}, [](double clock) { return std::abs(clock - seconds_a_day / 2); }) -
        clocks.begin();
    refuse(
        table_.origin(row),
        "'{}' in '{}' is no time of day. Correct it; or if the column counts from the run's start, set `time` to it.",
        table_.text(row, column), table_.label(column));
  }

  void read_elapsed(std::size_t column) {
    const std::string header = lower_case(table_.header(column));
    const std::size_t since = header.find(" since ");
    const std::string epoch =
        since == std::string::npos ? "" : header.substr(since + 7, header.find_first_of(")]", since) - since - 7);
    const std::optional<WrittenDate> origin = parse_date(epoch);
    const NamedUnit unit = unit_of(origin ? header.substr(0, since) : header);
    const bool packed =
        has_word(header, "hhmm hhmmss") || (!unit.size && widest(column) == 4 && table_.text(0, column).size() == 4 &&
                                            table_.text(0, column)[0] == '0' && are_packed_clocks(column));
    if (parse_clock(table_.text(0, column))) {
      times_.seconds = from_clocks(column);
    } else if (packed) {
      times_.seconds = from_packed_clocks(column);
      times_.reading += " as a clock";
    } else if (unit.size || !read_serial_dates(column)) {
      if (unit.misfits) {
        refuse(table_.origin(),
               "the unit in the header '{}' is unknown, or is not one of time. Set time_unit to one of: s, min, h, d.",
               table_.header(column));
      }
      // TUFLOW's .ts1 is in minutes.
      const bool in_minutes = !unit.size && std::ranges::any_of(table_.notes(), [](const std::string& note) {
        return lower_case(note).starts_with("end_index");
      });
      times_.seconds = from_numbers(column, unit.size.value_or(in_minutes ? 60 : 1));
      times_.reading += " in " + (unit.size ? unit.name : in_minutes ? "min" : "s, by default");
    }
    if (columns_.day) {
      for (std::size_t row = 0; row < table_.rows(); ++row)
        times_.seconds[row] += seconds_a_day * table_.number(row, *columns_.day);
    }
    count_from(origin ? origin : reference_date());
  }

  [[nodiscard]] bool are_packed_clocks(std::size_t column) const {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (table_.text(row, column).size() != 4 || !parse_packed_clock(table_.text(row, column), false)) return false;
    }
    return true;
  }

  /// TELEMAC's "#REFDATE 2024-03-01 00:00:00".
  [[nodiscard]] std::optional<WrittenDate> reference_date() const {
    for (const std::string& note : table_.notes()) {
      if (note.starts_with("#REFDATE")) return parse_date(trim(std::string_view(note).substr(8)));
    }
    return std::nullopt;
  }

  /// Without time.start, the file's own count is as good as any.
  void count_from(const std::optional<WrittenDate>& origin) {
    const std::optional<double> start = origin ? origin->read(DateOrder::year_first, 2000) : std::nullopt;
    if (!origin || !start || times_.dated ||
        (!request_.start_date && std::ranges::min(times_.seconds) < request_.end_time))
      return;
    for (double& time : times_.seconds) time += *start;
    std::ranges::fill(zones_, origin->zone);
    times_.dated = true;
  }

  /// Unix time, in seconds or milliseconds, or a spreadsheet's days since 30 December 1899.
  bool read_serial_dates(std::size_t column) {
    const std::string& header = table_.header(column);
    const bool says_date = has_word(header, "date datum fecha");
    if (says_date && !parse_number(table_.text(0, column)) && table_.text(0, column).find(',') == std::string::npos)
      refuse_date(0, column);
    struct Count {
      const char* name;
      double unit, origin, least;
    };
    for (const Count count : {Count{"Unix time in ms", 1e-3, 0, 1e11},
                              {"Unix time", 1, 0, 1e8},
                              {"a spreadsheet's days", seconds_a_day, -25569 * seconds_a_day, 1e4}}) {
      if (table_.number(0, column) < count.least ||
          (count.origin != 0 && table_.number(table_.rows() - 1, column) > 1e5))
        continue;
      Seconds dates = from_numbers(column, count.unit);
      for (double& date : dates) date = std::round(date + count.origin);
      if (count.origin != 0 && !meets_run(dates)) break;
      times_ = {std::move(dates), true, times_.reading + " as " + count.name};
      counts_in_utc_ = count.origin == 0;
      return true;
    }
    if (!says_date) return false;
    refuse(table_.origin(0),
           "'{}' is under a date's header, but is no date. Write dates as 2024-01-31 12:00, or set time_unit. "
           "A spreadsheet's count of days is read if it fits time.start.",
           table_.text(0, column));
  }

  /// As in "Time (EST)" or "Timestamp (UTC+10:00)".
  [[nodiscard]] std::string zone_in_headers() const {
    for (const std::size_t column : columns_.used()) {
      if (column == columns_.zone) continue;
      const std::string header = upper_case(table_.header(column));
      for (const char* base : {"UTC", "GMT"}) {
        const std::size_t at = header.find(base);
        const std::string zone =
            at == std::string::npos ? "" : header.substr(at, header.find_first_not_of(" +-:.0123456789", at + 3) - at);
        if (TimeZone::named(zone)) return std::string(trim(zone));
      }
      for (const std::string& word : words_in(header)) {
        if (word.size() > 2 && TimeZone::is_abbreviation(upper_case(word))) return upper_case(word);
      }
    }
    return "";
  }

  void move_to_utc() {
    std::string otherwise = request_.zone.empty() ? zone_in_headers() : request_.zone;
    if (!otherwise.empty() && !TimeZone::named(otherwise) && !request_.start_date)
      otherwise = "";  // it only shifts t = 0
    const bool in_dates = !zones_[0].empty();
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (zones_[row].empty() && columns_.zone) zones_[row] = table_.text(row, *columns_.zone);
      if (zones_[row].empty()) zones_[row] = otherwise;
    }
    const std::set<std::string> names(zones_.begin(), zones_.end());
    const bool of_usgs = columns_.zone && table_.header(*columns_.zone) == "tz_cd";
    std::map<std::string, std::optional<TimeZone>> known;
    double previous = -never;
    bool shifts = false;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (zones_[row].empty() && (names.size() == 1 || !columns_.zone)) continue;
      auto [entry, is_new] = known.try_emplace(zones_[row]);
      if (is_new) entry->second = TimeZone::named(zones_[row], of_usgs ? zones_of_the_us : names);
      if (!entry->second) entry->second = TimeZone::named(request_.zone);
      if (!entry->second) {
        refuse(
            table_.origin(row),
            R"(the time zone '{}' is unknown, or more than one place has it. Set zone, to such as "-06:00" or "Asia/Kolkata".)",
            zones_[row]);
      }
      previous = entry->second->to_utc(times_.seconds[row], previous);
      shifts = shifts || previous != times_.seconds[row];
      times_.seconds[row] = previous;
    }
    times_.reading += zones_[0].empty() ? " in UTC, by default" : " in " + zones_[0];
    if (shifts && request_.start_lacks_zone && !in_dates) {
      warnings_.add(table_.origin(),
                    "its times are in {}, but time.start has no zone and is taken as UTC. Give time.start its zone, "
                    "as in 2024-03-01T00:00:00-05:00.",
                    zones_[0]);
    }
  }

  const CsvTable& table_;
  const TimeColumns& columns_;
  const SeriesRequest& request_;
  Warnings& warnings_;
  std::vector<std::string> zones_;  ///< by row
  RowTimes times_;
  bool counts_in_utc_ = false;
};

}  // namespace

RowTimes read_times(const CsvTable& table, const TimeColumns& columns, const SeriesRequest& request,
                    Warnings& warnings) {
  return TimeReader(table, columns, request, warnings).read();
}

}  // namespace spate
