#include "report/units.hpp"

#include <cmath>

#include "core/text.hpp"
#include "core/units.hpp"

namespace spate::report {
namespace {

constexpr double foot = metres_per_foot, acre = 43'560 * foot * foot, mile = 5280 * foot;

}  // namespace

std::string Unit::number(double value, int digits) const { return format_number(value / size, digits); }

std::string Unit::amount(double value, int digits) const {
  return number(value, digits) + (std::isfinite(value) && !name.empty() ? " " + name : "");
}

Units::Units(bool in_us_units)
    : us(in_us_units),
      length(us ? Unit{"ft", foot} : Unit{"m"}),
      speed(us ? Unit{"ft/s", foot} : Unit{"m/s"}),
      discharge(us ? Unit{"cfs", foot * foot * foot} : Unit{"m³/s"}),
      unit_discharge(us ? Unit{"ft²/s", foot * foot} : Unit{"m²/s"}),
      rain(us ? Unit{"in", 25.4} : Unit{"mm"}) {}

Unit Units::area_unit(double square_metres) const {
  return us ? Unit{"acres", acre} : std::abs(square_metres) >= 1e5 ? Unit{"km²", 1e6} : Unit{"m²"};
}

Unit Units::volume_unit(double cubic_metres) const {
  return us ? Unit{"acre-feet", acre * foot} : std::abs(cubic_metres) >= 1e6 ? Unit{"million m³", 1e6} : Unit{"m³"};
}

Unit Units::distance_unit(double metres) const {
  const Unit large = us ? Unit{"mi", mile} : Unit{"km", 1000};
  return std::abs(metres) >= large.size ? large : length;
}

std::string Units::level(double value) const {
  const double tenths = std::round(10 * value / length.size) / 10;
  return std::isfinite(value) ? format_number(tenths, 8) + (tenths == std::round(tenths) ? ".0" : "")
                              : format_number(value);
}

Unit time_unit(double seconds) {
  return seconds >= 3 * 3600 ? Unit{"h", 3600} : seconds >= 180 ? Unit{"min", 60} : Unit{"s"};
}

std::string duration(double seconds) {
  if (seconds < 0) return "−" + duration(-seconds);
  if (!std::isfinite(seconds) || seconds < 60) return Unit{"s"}.amount(seconds);
  const auto whole = static_cast<std::int64_t>(seconds + 1e-3);
  const bool in_hours = whole >= 3600;
  const std::int64_t count = in_hours ? whole / 60 : whole;
  return fmt::format("{} {}", count / 60, in_hours ? "h" : "min") +
         (count % 60 > 0 && (in_hours || whole < 600) ? fmt::format(" {} {}", count % 60, in_hours ? "min" : "s") : "");
}

std::string head_count(double value) {
  return value > 1e-6 && value < 0.95 ? "under 1" : format_number(std::round(value));
}

}  // namespace spate::report
