#include "core/units.hpp"

#include <span>

#include "core/text.hpp"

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

using WordRun = std::span<const std::string>;

std::string plain_unit_text(std::string_view text) {
  std::string plain = lower_case(text);
  for (const auto& [fancy, simple] : {std::pair{"\u00B3", "3"},
                                      {"\u00B2", "2"},
                                      {"\uFF08", "("},
                                      {"\uFF09", ")"},
                                      {"^3", "3"},
                                      {"**3", "3"},
                                      {"\u207B\u00B9", ""},
                                      {"^-1", ""},
                                      {"-1", ""},
                                      {"\u00B7", " "},
                                      {" per ", "/"},
                                      {"_per_", "/"}}) {
    replace_all(plain, fancy, simple);
  }
  return plain;
}

std::string joined(WordRun words) { return fmt::format("{}", fmt::join(words, "")); }

NamedUnit unit_of_run(WordRun words, UnitSize size_of) {
  return {size_of(joined(words)), fmt::format("{}", fmt::join(words, words.size() == 2 ? "/" : " "))};
}

constexpr std::size_t longest_run = 4;

/// The unit must come first, so that no "1000" before it is passed over.
NamedUnit unit_in_brackets(WordRun words, UnitSize size_of) {
  for (std::size_t count = std::min(words.size(), longest_run); count > 0; --count) {
    NamedUnit unit = unit_of_run(words.first(count), size_of);
    if (unit.size) return unit;
  }
  // Q(2) counts the columns, and Q(t) depends on time.
  return {.misfits = words.size() > 1 ||
                     (words.size() == 1 && words[0] != "t" && parse_number(words[0]).value_or(100) >= 100)};
}

/// The longest run of words wins, so that "m3/h" is not taken for hours. Short words are symbols or prepositions,
/// unless they come last: h is a depth in "h upstream", and hours in "time h".
NamedUnit unit_among(WordRun words, UnitSize size_of) {
  bool ends_in_other_unit = false;
  for (std::size_t count = std::min(words.size(), longest_run); count > 0; --count) {
    for (std::size_t first = words.size() - count + 1; first-- > 0;) {
      const std::string text = joined(words.subspan(first, count));
      const bool comes_last = first + count == words.size();
      if (!comes_last && text.size() < 3 && !is_one_of(text, "ft mm cm")) continue;
      NamedUnit unit = unit_of_run(words.subspan(first, count), size_of);
      const bool scaled = first > 0 && is_one_of(words[first - 1], "1000 x1000 103 thousand thousands million");
      if (unit.size) return scaled ? NamedUnit{.misfits = true} : unit;
      const bool means_inwards = text == "in" && size_of == discharge_in;
      ends_in_other_unit = ends_in_other_unit || (comes_last && first > 0 && is_some_unit(text) && !means_inwards);
    }
  }
  return {.misfits = ends_in_other_unit};
}

}  // namespace

NamedUnit unit_in_header(std::string_view header, UnitSize size_of) {
  std::string text = plain_unit_text(header.substr(0, 400));
  bool misfits = false;
  for (std::size_t open = text.find_last_of("(["); open != std::string::npos; open = text.find_last_of("([")) {
    const std::size_t count = std::min(text.find_first_of(")]", open), text.size() - 1) - open + 1;
    NamedUnit unit = unit_in_brackets(words_in(text.substr(open, count)), size_of);
    if (unit.size) return unit;
    misfits = misfits || unit.misfits;
    text.replace(open, count, " ");
  }
  NamedUnit unit = unit_among(words_in(text), size_of);
  unit.misfits = !unit.size && (unit.misfits || misfits);
  return unit;
}

NamedUnit unit_alone(std::string_view text, UnitSize size_of) {
  NamedUnit unit{size_of(text), std::string(text)};
  if (!unit.size) unit.size = size_of(joined(words_in(plain_unit_text(text))));
  unit.misfits = !unit.size && !text.empty();
  return unit;
}

std::optional<double> seconds_in(std::string_view unit) {
  return look_up(unit, {{"|s|sec|secs|second|seconds|sekunden|secondes|segundos|", 1},
                        {"|min|mins|minute|minutes|minuten|minuto|minutos|minuti|", 60},
                        {"|h|hr|hrs|hour|hours|heure|heures|stunde|stunden|hora|horas|ore|uur|", 3600},
                        {"|d|day|days|tage|jours|dias|días|", 86400}});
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
  return look_up(unit, {{"|m3s|m3sec|m3second|m3ps|cbms|cms|cubicmetresecond|cubicmetersecond|cumec|cumecs|"
                         "cubicmetressecond|cubicmeterssecond|",
                         1},
                        {"|m3min|", 1.0 / 60},
                        {"|m3h|m3hr|m3hour|", 1.0 / 3600},
                        {"|m3d|m3day|", 1.0 / 86400},
                        {"|ls|lsec|lps|litress|literss|litressecond|literssecond|", 1e-3},
                        {"|mld|mlday|megalitresday|", 1000.0 / 86400},
                        {"|cfs|ft3s|ft3sec|ft3ps|cufts|cuftsec|cubicfts|cubicfootsecond|cusec|cusecs|cubicfeetsecond|",
                         cubic_foot},
                        {"|kcfs|", 1000 * cubic_foot}});
}

constexpr double acre = 43560 * metres_per_foot * metres_per_foot;

std::optional<double> volume_in(std::string_view unit) {
  constexpr double cubic_foot = metres_per_foot * metres_per_foot * metres_per_foot;
  return look_up(unit, {{"|m3|cum|cubicmetres|cubicmeters|", 1},
                        {"|ml|megalitres|dam3|1000m3|x1000m3|103m3|x103m3|thousandm3|tcm|", 1e3},
                        {"|104m3|x104m3|ham|hectaremetres|", 1e4},
                        {"|mm3|hm3|mcm|mcum|gl|106m3|x106m3|1e6m3|miom3|millm3|millionm3|millioncum|"
                         "millioncubicmetres|millioncubicmeters|",
                         1e6},
                        {"|km3|bcm|109m3|", 1e9},
                        {"|ft3|cuft|cubicfeet|", cubic_foot},
                        {"|mcft|", 1e6 * cubic_foot},
                        {"|tmc|tmcft|", 1e9 * cubic_foot},
                        {"|af|acft|acreft|acrefeet|acrefoot|", acre * metres_per_foot},
                        {"|taf|kaf|1000af|1000acft|1000acreft|1000acrefeet|", 1000 * acre * metres_per_foot}});
}

std::optional<double> area_in(std::string_view unit) {
  return look_up(unit, {{"|m2|sqm|squaremetres|squaremeters|", 1},
                        {"|1000m2|103m2|", 1e3},
                        {"|ha|hectare|hectares|104m2|", 1e4},
                        {"|km2|sqkm|106m2|millionm2|", 1e6},
                        {"|ft2|sqft|squarefeet|", metres_per_foot * metres_per_foot},
                        {"|ac|acre|acres|", acre},
                        {"|mi2|sqmi|", 640 * acre}});
}

std::optional<double> rain_rate_in(std::string_view unit) {
  return look_up(unit, {{"|mmh|mmhr|mmhour|mmph|", 1},
                        {"|mmmin|", 60},
                        {"|mms|kgm2s|", 3600},
                        {"|ind|inday|inchesday|", 25.4 / 24},
                        {"|mmd|mmday|", 1.0 / 24},
                        {"|cmh|cmhr|", 10},
                        {"|inh|inhr|inchesh|incheshr|inchh|inchhr|incheshour|inhour|", 25.4},
                        {"|ms|", 3.6e6}});
}

std::optional<double> rain_depth_in(std::string_view unit) {
  return look_up(
      unit, {{"|mm|millimetres|millimeters|kgm2|lm2|", 1}, {"|cm|", 10}, {"|in|inch|inches|", 25.4}, {"|m|", 1000}});
}

bool is_some_unit(std::string_view unit) {
  return seconds_in(unit) || metres_in(unit) || discharge_in(unit) || rain_rate_in(unit) ||
         look_up(unit, {{"|msec|week|weeks|month|months|year|years|in|inch|inches|km|m3|m2s|gpm|mgd|lmin|acft|acreft|"
                         "acrefeet|afd|tmc|mcm|hm3|ml|gl|",
                         1}});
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
