// Time zones as tables name them.
#pragma once

#include <optional>
#include <set>
#include <string>

namespace spate {

class TimeZone {
 public:
  /// From an offset such as "+05:30" or "UTC-5", an abbreviation, or a name such as "Europe/Zurich". Nothing if it is
  /// unknown, or in doubt: CST is in America, and in China. The other zones of its column may settle that.
  static std::optional<TimeZone> named(const std::string& name, const std::set<std::string>& beside = {});

  /// Whether it is an abbreviation that some zone has, in doubt or not.
  static bool is_abbreviation(const std::string& name);

  /// Both in seconds since 1970. When the clocks go back an hour comes twice: the first after `previous` is taken.
  [[nodiscard]] double to_utc(double local, double previous) const;

 private:
  TimeZone(double offset, std::string region) : offset_(offset), region_(std::move(region)) {}

  double offset_;       ///< east of Greenwich, s
  std::string region_;  ///< of the system's database, in place of the offset
};

/// What settles the abbreviations in a file from the United States.
inline const std::set<std::string> zones_of_the_us{"CDT", "ADT"};

}  // namespace spate
