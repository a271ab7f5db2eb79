#include "io/tables/time_columns.hpp"

#include <cmath>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"

namespace spate {
namespace {

using ColumnPlace = TimeColumns::ColumnPlace;

constexpr std::string_view date_words = "date datetime timestamp datum fecha data dato";
constexpr std::string_view time_words = "time elapsed zeit uhrzeit temps tiempo tempo tijd hhmm hhmmss";
constexpr std::string_view hour_words = "hour hours hr hrs hh he stunde stunden std heure heures hora horas ora uur";

/// Whether a header is one of the words, perhaps with such as "(UTC)" or "of day" after it. "Min flow" is no minute.
bool is_headed(const std::string& header, std::string_view names) {
  const std::vector<std::string> words = words_in(header);
  const auto qualifies = [](const std::string& word) {
    return is_one_of(word, "of day local lst ending no number yyyy yy mm mo dy mn dd hh hhmm h s") ||
           seconds_in(word) || parse_number(word) || TimeZone::is_abbreviation(upper_case(word));
  };
  return !words.empty() && is_one_of(words[0], names) && std::all_of(words.begin() + 1, words.end(), qualifies);
}

bool names_time(const std::string& header) {
  const std::vector<std::string> words = words_in(header);
  return (has_word(header, time_words) || has_word(header, date_words) || (!words.empty() && words[0] == "t")) &&
         !has_word(header, "series zone step unit units id");
}

class Finder {
 public:
  Finder(const CsvTable& table, const SeriesRequest& request) : table_(table) {
    for (const std::string& name : request.time) named_.push_back(table.column_named(name, "time"));
    if (!request.column.empty()) values_ = table.column_named(request.column, "column");
  }

  TimeColumns find() && {
    if (named_.size() > 1) {
      take_named_parts();
    } else {
      find_day();
      if (found_.is_dated()) {
        find_time_of_day();
      } else {
        find_elapsed();
      }
    }
    find_companions();
    return std::move(found_);
  }

 private:
  template <class Test>
  [[nodiscard]] ColumnPlace first_free(const Test& test) const {
    const std::vector<std::size_t> used = found_.used();
    for (std::size_t column = 0; column < table_.columns(); ++column) {
      if (column != values_ && std::ranges::count(used, column) == 0 && test(column)) return column;
    }
    return std::nullopt;
  }

  [[nodiscard]] ColumnPlace headed(std::string_view names) const {
    return first_free([&](std::size_t column) { return is_headed(table_.header(column), names); });
  }

  template <class Test>
  [[nodiscard]] bool all_cells(std::size_t column, const Test& test) const {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (!test(table_.text(row, column))) return false;
    }
    return true;
  }

  [[nodiscard]] double number(std::size_t row, std::size_t column) const {
    const SpelledNumber spelled = parse_spelled(table_.text(row, column));
    return spelled.with_point.value_or(spelled.with_comma.value_or(NAN));
  }

  [[nodiscard]] bool rises(std::size_t column) const {
    for (std::size_t row = 1; row < table_.rows(); ++row) {
      if (!(number(row, column) >= number(row - 1, column))) return false;
    }
    return number(table_.rows() - 1, column) > number(0, column);
  }

  /// Digits alone, such as 202403010000, may be a count of seconds or a station's number.
  [[nodiscard]] bool holds_dates(std::size_t column) const {
    const auto is_date = [](const std::string& cell) { return parse_date(cell).has_value(); };
    if (!is_date(table_.text(0, column))) return false;
    if (!parse_spelled(table_.text(0, column)).is_number()) return true;
    const std::string& header = table_.header(column);
    return !names_identity(header) && !unit_in_header(header, seconds_in).size && all_cells(column, is_date);
  }

  [[nodiscard]] bool only_counts(std::size_t column) const {
    const std::string& header = table_.header(column);
    const bool headed_so = header == "#" || (has_word(header,
                                                      "no nr num number n index idx i row id fid objectid ordinate "
                                                      "record rec step timestep unnamed sno sl count seq") &&
                                             !unit_in_header(header, seconds_in).size);
    return headed_so && column != values_ && table_.counts_rows(column);
  }

  void take_named_parts() {
    const std::vector<ColumnPlace*> roles =
        holds_dates(named_[0])
            ? std::vector{&found_.date, &found_.clock, &found_.minute, &found_.second}
            : std::vector{&found_.year, &found_.month, &found_.day, &found_.clock, &found_.minute, &found_.second};
    if (named_.size() > roles.size() || (!holds_dates(named_[0]) && named_.size() < 3)) {
      refuse(table_.origin(),
             "the columns {} do not make a date. In `time`, list a date and its clock time, or else the "
             "year, month, day, hour, minute and second, as far as they are there.",
             table_.labels(named_));
    }
    for (std::size_t index = 0; index < named_.size(); ++index) *roles[index] = named_[index];
  }

  void find_day() {
    if (!named_.empty() && holds_dates(named_[0])) {
      found_.date = named_[0];
      return;
    }
    if (!named_.empty() && rises(named_[0]) && !is_headed(table_.header(named_[0]), "year")) return;
    // In UTC if there is one, and never the day on which the record was changed.
    for (const std::string_view preferred : {std::string_view("utc gmt"), date_words, std::string_view()}) {
      if (found_.date) return;
      found_.date = first_free([&](std::size_t column) {
        const std::string& header = table_.header(column);
        return (preferred.empty() || has_word(header, preferred)) &&
               !has_word(header, "modified updated created issued exported") && holds_dates(column);
      });
    }
    if (found_.date) return;
    const ColumnPlace year = headed("year yyyy yy yr jahr année annee año ano anno jaar");
    ColumnPlace month = headed("month mo mon mth monat mois mes mese maand");
    if (year && !month && *year + 1 < table_.columns() && is_headed(table_.header(*year + 1), "mm")) month = *year + 1;
    const ColumnPlace day = headed("day dd dy da tag jour dia día giorno dag");
    if (!month) month = day ? headed("mm") : std::nullopt;
    if (month && day) {
      std::tie(found_.year, found_.month, found_.day) = std::tie(year, month, day);
    } else if (year && !month) {
      found_.day_of_year = first_free(
          [&](std::size_t column) { return column == day || has_word(table_.header(column), "doy julian jday yday"); });
      if (found_.day_of_year) found_.year = year;
    }
  }

  /// The rows of each day, where days repeat, are told apart by a column that rises within each.
  [[nodiscard]] bool parts_the_days(std::size_t column) const {
    const std::size_t day = found_.date.value_or(found_.day.value_or(found_.day_of_year.value_or(0)));
    bool repeats = false;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const bool same_day = row > 0 && table_.text(row, day) == table_.text(row - 1, day);
      if (!(number(row, column) >= 0) || (same_day && number(row, column) <= number(row - 1, column))) return false;
      repeats = repeats || same_day;
    }
    return repeats;
  }

  void find_time_of_day() {
    const auto lacks_clock = [](const std::string& cell) {
      return parse_date(cell).value_or(WrittenDate{}).clock.value_or(0) == 0;
    };
    if (found_.date && !all_cells(*found_.date, lacks_clock)) return;
    found_.clock = first_free([&](std::size_t column) {
      return parse_clock(table_.text(0, column)) && !has_word(table_.header(column), "zone offset duration");
    });
    if (!found_.clock) {
      found_.clock = first_free([&](std::size_t column) {
        const std::string& header = table_.header(column);
        return (is_headed(header, hour_words) || names_time(header)) && !holds_dates(column) &&
               !std::isnan(number(0, column));
      });
    }
    const std::size_t next = found_.used().back() + 1;
    if (!found_.clock && next + 1 < table_.columns() && next != values_ && parts_the_days(next) &&
        (table_.header(next).empty() || is_headed(table_.header(next), "h min minute minutes period")))
      found_.clock = next;
    find_minutes();
  }

  /// Not those that tell the whole time again, as 90 beside 1.5 hours.
  void find_minutes() {
    if (!found_.clock || std::isnan(number(0, *found_.clock))) return;
    const auto part_after = [&](ColumnPlace larger, std::string_view names) -> ColumnPlace {
      if (!larger || *larger + 2 >= table_.columns() || !is_headed(table_.header(*larger + 1), names)) return {};
      const auto is_whole = [](const std::string& cell) { return std::ranges::all_of(cell, is_digit); };
      const auto is_part = [](const std::string& cell) { return parse_number(cell).value_or(60) < 60; };
      const bool adds = *larger + 1 != values_ && all_cells(*larger, is_whole) && all_cells(*larger + 1, is_part);
      return adds ? ColumnPlace(*larger + 1) : std::nullopt;
    };
    if (!table_.find("max"))
      found_.minute = part_after(found_.clock, "minute minutes minuten min mins mi mn mm minuto");
    found_.second = part_after(found_.minute, "second seconds sec ss");
  }

  void find_elapsed() {
    const ColumnPlace hours = headed(hour_words);
    const ColumnPlace days = headed("day days dd tag tage jour jours dia dias");
    const auto within_a_day = [](const std::string& cell) {
      return parse_clock(cell).value_or(3600 * parse_number(cell).value_or(25)) <= seconds_a_day;
    };
    const auto is_whole = [](const std::string& cell) { return std::ranges::all_of(cell, is_digit); };
    const ColumnPlace by_name = first_free([&](std::size_t column) { return names_time(table_.header(column)); });
    const ColumnPlace of_day = hours ? hours : by_name;
    if (named_.empty() && days && of_day && all_cells(*days, is_whole) && all_cells(*of_day, within_a_day) &&
        (hours || parse_clock(table_.text(0, *of_day))) && (parts_by_day(*days) || !rises(*of_day))) {
      std::tie(found_.day, found_.clock) = std::tie(days, of_day);
    } else if (!named_.empty() || by_name) {
      found_.clock = named_.empty() ? *by_name : named_[0];
    } else {
      found_.clock = first_free([&](std::size_t column) {
        const std::vector<std::string> words = words_in(table_.header(column));
        return !words.empty() && words[0].size() > 1 && words[0] != "min" && seconds_in(words[0]);
      });
    }
    if (!found_.clock) found_.clock = first_unnamed();
    if (found_.clock == hours) find_minutes();
  }

  [[nodiscard]] bool parts_by_day(std::size_t days) const {
    return table_.rows() > 1 && table_.text(0, days) == table_.text(1, days);
  }

  /// The first column, unless that only numbers the rows.
  [[nodiscard]] std::size_t first_unnamed() const {
    const ColumnPlace first = first_free([&](std::size_t column) { return !only_counts(column); });
    const auto is_other = [&](std::size_t column) { return column != first && !only_counts(column); };
    if (!first || !(values_ || first_free(is_other))) {
      refuse(table_.origin(),
             "'{}' seems only to number the rows, and no other column tells the time. Add one; or if "
             "it is the time, set time = 1 and time_unit.",
             table_.label(0));
    }
    const std::string& header = table_.header(*first);
    const ColumnPlace rival = first_free([&](std::size_t column) { return is_other(column) && rises(column); });
    if (!unit_in_header(header, seconds_in).size && table_.rows() > 2 && table_.counts_rows(*first) && rival &&
        *rival + 1 < table_.columns()) {
      refuse(table_.origin(), "the time may be in {}. Set `time` to one of them, and time_unit.",
             table_.labels({*first, *rival}));
    }
    if (has_word(header, "year yyyy month")) {
      refuse(table_.origin(),
             "'{}' is only part of a date. List the columns of the year, month, day and hour in `time`.", header);
    }
    return *first;
  }

  void find_companions() {
    found_.half_of_day = first_free([&](std::size_t column) {
      return all_cells(column, [](const std::string& cell) { return is_one_of(lower_case(cell), "am pm"); });
    });
    if (found_.is_dated()) {
      found_.zone = first_free([&](std::size_t column) {
        const std::string& header = table_.header(column);
        const auto is_zone = [](const std::string& cell) {
          const bool is_offset = cell.size() > 4 && !is_digit(cell[0]) && !parse_number(cell) && TimeZone::named(cell);
          return is_offset || (cell.size() > 2 && TimeZone::is_abbreviation(cell));
        };
        return has_word(header, "tz timezone zeitzone tzid utcoffset") || is_headed(header, "zone") ||
               (has_word(header, "zone offset") && has_word(header, "time utc gmt")) || all_cells(column, is_zone);
      });
    } else {
      found_.unit = first_free([&](std::size_t column) {
        return has_word(table_.header(column), "unit units") && seconds_in(table_.text(0, column));
      });
    }
    const auto tells_time_again = [&](std::size_t column) {
      const std::string& header = table_.header(column);
      return std::ranges::count(found_.idle, column) == 0 &&
             (only_counts(column) || is_headed(header, time_words) || is_headed(header, hour_words) ||
              is_headed(header, "year month day days minute minutes seconds doy") ||
              parse_date(table_.text(0, column)));
    };
    // The last column left holds the values, whatever its name.
    while (found_.used().size() + found_.idle.size() + 1 < table_.columns()) {
      const ColumnPlace column = first_free(tells_time_again);
      if (!column) break;
      found_.idle.push_back(*column);
    }
  }

  const CsvTable& table_;
  std::vector<std::size_t> named_;
  ColumnPlace values_;
  TimeColumns found_;
};

}  // namespace

std::vector<std::size_t> TimeColumns::used() const {
  std::vector<std::size_t> columns;
  for (const ColumnPlace& column :
       {date, year, month, day, day_of_year, clock, minute, second, half_of_day, zone, unit}) {
    if (column) columns.push_back(*column);
  }
  std::ranges::sort(columns);
  return columns;
}

TimeColumns find_time_columns(const CsvTable& table, const SeriesRequest& request) {
  return Finder(table, request).find();
}

bool names_identity(const std::string& header) {
  return has_word(header, "site station stations location id scenario member ensemble parameter param variable");
}

}  // namespace spate
