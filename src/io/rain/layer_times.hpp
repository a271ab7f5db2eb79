// The times of a stack's rasters, as files give them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spate::geo {

/// In seconds since 1970, or since the run's start if the file has no dates.
struct LayerTime {
  std::optional<double> time;
  std::optional<double> from;    ///< if the file says that the value is of the span from this to `time`
  std::optional<double> origin;  ///< the start of its forecast
  std::string name;              ///< of its band
};

/// What holds for all of a file's times.
struct TimeFacts {
  std::string source;  ///< for people
  bool dated = true;
  bool are_instants = false, end_their_spans = false, are_sums = false;
};

/// Such as "hours since 1900-01-01 00:00:00", or "minutes" (CF conventions, section 4.4).
struct TimeUnit {
  double seconds;
  std::optional<double> since;

  /// Rounded, since a count of days is seldom exact.
  [[nodiscard]] double time_of(double value) const;
};

/// Nothing if it is not understood, or the calendar is not the real one.
std::optional<TimeUnit> parse_time_unit(std::string_view text, std::string_view calendar);

/// Those with the year first, as in "radar_20240501_1205.tif" or "2024-05-01T12", on the name's own clock.
std::vector<double> dates_in_name(std::string_view name);

/// With numbers by their size: "rain_2" comes before "rain_10".
bool comes_before(std::string_view a, std::string_view b);

}  // namespace spate::geo
