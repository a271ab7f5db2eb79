#include "core/time_zones.hpp"

#include <cmath>
#include <cstdlib>
#include <ctime>
#include <mutex>

#include "core/dates.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

struct Abbreviation {
  std::string_view names;
  double hours;
  const char* settled_by = nullptr;  ///< if it is in doubt: the same place's other zone of the year
};

constexpr std::array<Abbreviation, 31> abbreviations{{
    {"Z UT UTC GMT WET", 0},
    {"WEST CET MEZ WAT", 1},
    {"CEST MESZ EET SAST CAT", 2},
    {"EEST MSK EAT", 3},
    {"PKT", 5},
    {"NPT", 5.75},
    {"ICT WIB", 7},
    {"AWST HKT SGT MYT PHT WITA", 8},
    {"JST KST WIT", 9},
    {"ACST", 9.5},
    {"AEST CHST", 10},
    {"ACDT", 10.5},
    {"AEDT", 11},
    {"NZST", 12},
    {"NZDT", 13},
    {"NDT", -2.5},
    {"ADT BRT ART", -3},
    {"NST", -3.5},
    {"EDT", -4},
    {"EST CDT", -5},
    {"MDT", -6},
    {"MST PDT", -7},
    {"PST AKDT", -8},
    {"AKST HDT", -9},
    {"HST", -10},
    {"CST", -6, "CDT"},
    {"AST", -4, "ADT"},
    {"BST", 1, "GMT"},
    {"IST", 1, "GMT"},
    {"GST", 10, ""},
    {"SST", -11, ""},
}};

const Abbreviation* find_abbreviation(const std::string& name) {
  const auto found =
      std::ranges::find_if(abbreviations, [&](const Abbreviation& entry) { return is_one_of(name, entry.names); });
  return found == abbreviations.end() ? nullptr : &*found;
}

/// From "+1", "-3.5", "+0530" or "-05:00".
std::optional<double> parse_offset(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  std::optional<double> seconds = parse_clock(text);
  if (!seconds && text.size() > 2) seconds = parse_packed_clock(text, false);
  if (!seconds) seconds = 3600 * parse_number(text).value_or(-1);
  return *seconds >= 0 && *seconds <= 14 * 3600 ? std::optional(sign * *seconds) : std::nullopt;
}

bool is_region(const std::string& name) {
  const char* database = std::getenv("TZDIR");
  std::error_code error;
  return name.find('/') != std::string::npos && name[0] != '/' && name.find('.') == std::string::npos &&
         std::filesystem::is_regular_file(
             std::filesystem::path(database != nullptr ? database : "/usr/share/zoneinfo") / name, error);
}

/// The two offsets that a local time may have; they differ when the clocks change.
/// The C library knows one zone at a time, and GCC 12's has no std::chrono::tzdb.
std::array<double, 2> offsets_around(const std::string& region, double time) {
  static std::mutex turn;
  const std::lock_guard lock(turn);
  const char* own = std::getenv("TZ");
  const std::optional<std::string> saved = own != nullptr ? std::optional<std::string>(own) : std::nullopt;
  const auto use = [](const std::optional<std::string>& zone) {
    if ((zone ? setenv("TZ", zone->c_str(), 1) : unsetenv("TZ")) != 0) throw std::bad_alloc();
    tzset();
  };
  const auto offset_at = [](double utc) {
    const auto moment = static_cast<std::time_t>(std::clamp(utc, -1e12, 1e12));
    std::tm local{};
    return localtime_r(&moment, &local) != nullptr ? static_cast<double>(local.tm_gmtoff) : 0;
  };
  use(region);
  const double before = offset_at(time - seconds_a_day);
  const double after = offset_at(time + seconds_a_day);
  const bool before_holds = offset_at(time - before) == before;
  const bool after_holds = offset_at(time - after) == after;
  use(saved);
  return {before_holds ? before : after, after_holds ? after : before};
}

}  // namespace

std::optional<TimeZone> TimeZone::named(const std::string& name, const std::set<std::string>& beside) {
  std::string upper = upper_case(name);
  std::erase(upper, ' ');
  if (const Abbreviation* known = find_abbreviation(upper)) {
    if (known->settled_by != nullptr && !beside.contains(known->settled_by)) return std::nullopt;
    return TimeZone(3600 * known->hours, "");
  }
  if (upper.starts_with("UTC") || upper.starts_with("GMT")) upper.erase(0, 3);
  if (const std::optional<double> offset = parse_offset(upper)) return TimeZone(*offset, "");
  return is_region(name) ? std::optional(TimeZone(0, name)) : std::nullopt;
}

bool TimeZone::is_abbreviation(const std::string& name) { return find_abbreviation(name) != nullptr; }

double TimeZone::to_utc(double local, double previous) const {
  if (region_.empty()) return local - offset_;
  const auto [first, second] = offsets_around(region_, local);
  return local - first > previous ? local - first : local - second;
}

}  // namespace spate
