#include "scenario/units.hpp"

#include <string>

#include "scenario/text.hpp"

namespace spate {
namespace {

struct Unit {
  std::string_view names;  ///< between bars
  double size;
};

std::optional<double> look_up(std::string_view name, std::initializer_list<Unit> units) {
  const std::string key = "|" + lower_case(trim(name)) + "|";
  if (name.find('|') != std::string_view::npos) return std::nullopt;
  for (const Unit& unit : units) {
    if (unit.names.find(key) != std::string_view::npos) return unit.size;
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> seconds_in(std::string_view unit) {
  return look_up(unit, {{"|s|sec|secs|second|seconds|", 1},
                        {"|min|mins|minute|minutes|minuten|minutos|minuti|", 60},
                        {"|h|hr|hrs|hour|hours|heures|stunden|horas|ore|", 3600},
                        {"|d|day|days|", 86400}});
}

std::optional<double> metres_in(std::string_view unit) {
  return look_up(unit,
                 {{"|m|masl|maod|mahd|metre|metres|meter|meters|", 1},
                  {"|dm|decimetre|decimeter|", 0.1},
                  {"|cm|centimetre|centimetres|centimeter|centimeters|", 0.01},
                  {"|mm|millimetre|millimetres|millimeter|millimeters|", 0.001},
                  {"|ft|foot|feet|international foot|", metres_per_foot},
                  {"|us-ft|us_ft|ftus|foot_us|us survey foot|us survey feet|us_survey_foot|", metres_per_survey_foot}});
}

std::optional<double> discharge_in(std::string_view unit) {
  constexpr double cubic_foot = metres_per_foot * metres_per_foot * metres_per_foot;
  return look_up(unit, {{"|m3s|m3sec|cms|cumec|cumecs|cubicmetressecond|cubicmeterssecond|", 1},
                        {"|m3min|", 1.0 / 60},
                        {"|m3h|m3hr|m3hour|", 1.0 / 3600},
                        {"|m3d|m3day|", 1.0 / 86400},
                        {"|ls|lsec|lps|litress|literss|", 1e-3},
                        {"|mld|mlday|", 1000.0 / 86400},
                        {"|cfs|ft3s|ft3sec|cusec|cusecs|cubicfeetsecond|", cubic_foot},
                        {"|kcfs|", 1000 * cubic_foot}});
}

std::optional<double> rain_rate_in(std::string_view unit) {
  return look_up(unit, {{"|mmh|mmhr|mmhour|mmph|", 1},
                        {"|mmmin|", 60},
                        {"|mms|", 3600},
                        {"|mmd|mmday|", 1.0 / 24},
                        {"|cmh|cmhr|", 10},
                        {"|inh|inhr|inchh|inchhr|incheshour|inhour|", 25.4},
                        {"|ms|", 3.6e6}});
}

bool is_some_unit(std::string_view unit) {
  return seconds_in(unit) || metres_in(unit) || discharge_in(unit) || rain_rate_in(unit) ||
         look_up(unit, {{"|msec|week|weeks|month|months|year|years|in|inch|inches|km|m3|m2s|gpm|mgd|lmin|", 1}});
}

std::optional<double> parse_duration(std::string_view text) {
  text = trim(text);
  if (const std::optional<double> seconds = parse_number(text)) return seconds;
  if (text.empty()) return std::nullopt;
  double total = 0;
  while (!text.empty()) {
    const std::size_t unit_start = std::min(text.find_first_not_of("0123456789.eE+"), text.size());
    const std::size_t unit_end = std::min(text.find_first_of("0123456789", unit_start), text.size());
    const std::optional<double> number = parse_number(text.substr(0, unit_start));
    const std::optional<double> unit = seconds_in(text.substr(unit_start, unit_end - unit_start));
    if (!number || !unit) return std::nullopt;
    total += *number * *unit;
    text.remove_prefix(unit_end);
  }
  return total;
}

}  // namespace spate
