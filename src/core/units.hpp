// The units that users write beside numbers.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spate {

inline constexpr double metres_per_foot = 0.3048;
inline constexpr double metres_per_survey_foot = 1200.0 / 3937;
inline constexpr double millimetre_an_hour = 1e-3 / 3600;  ///< m/s

/// Seconds in a unit such as "min" or "hours".
std::optional<double> seconds_in(std::string_view unit);

/// Metres in a unit such as "ft" or "US survey foot".
std::optional<double> metres_in(std::string_view unit);

// These take a unit without its punctuation: "m3s" for m3/s.
/// m3/s in a unit of discharge.
std::optional<double> discharge_in(std::string_view unit);
/// m3 in a unit of volume.
std::optional<double> volume_in(std::string_view unit);

/// m2 in a unit of area.
std::optional<double> area_in(std::string_view unit);

/// mm/h in a unit of rainfall.
std::optional<double> rain_rate_in(std::string_view unit);
/// mm in a depth of rain.
std::optional<double> rain_depth_in(std::string_view unit);

/// Whether it is a unit of any kind, also one that is never accepted.
bool is_some_unit(std::string_view unit);

using UnitSize = std::optional<double> (*)(std::string_view);

/// What a text says of a unit.
struct NamedUnit {
  std::optional<double> size;
  std::string name;      ///< as written, without its punctuation
  bool misfits = false;  ///< it names one that is unknown, or of another kind
};

/// From a header such as "Q (cfs)", "flow_m3_s" or "Discharge, cubic feet per second".
NamedUnit unit_in_header(std::string_view header, UnitSize size_of);

/// From a text that is a unit and no more, such as "ft^3/s".
NamedUnit unit_alone(std::string_view text, UnitSize size_of);

/// Seconds in a text such as "90", "1.5 h" or "1 h 30 min".
std::optional<double> parse_duration(std::string_view text);

}  // namespace spate
