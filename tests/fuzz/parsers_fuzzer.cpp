// libFuzzer's entry to the parsers that Spate has of its own. Each must give a sound result, or an InputError.
#include <cmath>
#include <cstdlib>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "core/time_zones.hpp"
#include "core/units.hpp"
#include "io/tables/ascii_values.hpp"
#include "io/tables/class_table.hpp"
#include "io/tables/point_table.hpp"
#include "io/tables/series_table.hpp"

namespace spate {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

template <class Function>
void allowing_refusal(const Function& function) {
  try {
    function();
  } catch (const InputError& error) {
    require(std::string_view(error.what()).starts_with("f.csv"));
  }
}

void read_cell(const std::string& text) {
  const SpelledNumber number = parse_spelled(text);
  require(std::isfinite(number.with_point.value_or(0)) && std::isfinite(number.with_comma.value_or(0)));
  require(parse_clock(text).value_or(0) >= 0 && std::abs(parse_angle(text).value_or(0)) < 362);
  require(!std::isnan(parse_duration(text).value_or(0)) && unit_in_header(text, discharge_in).size.value_or(1) > 0);
  static_cast<void>(TimeZone::named(text));
  const std::optional<WrittenDate> date = parse_date(text);
  const std::optional<double> seconds = date ? date->read(DateOrder::day_first, 2000) : std::nullopt;
  if (!seconds || year_of(*seconds) > 9999) return;
  const std::optional<WrittenDate> again = parse_date(format_date(*seconds));
  require(again && again->read(DateOrder::year_first, 2000) == std::floor(*seconds));
}

void read_series(const TableRows& rows, Measure measure, std::optional<RainKind> kind, std::optional<double> start) {
  Warnings warnings;
  const SeriesRequest request{.measure = measure, .kind = kind, .start_date = start, .end_time = 7200};
  const Series series = read_series_table(CsvTable(rows), request, warnings).points;
  require(!series.empty() && std::ranges::is_sorted(series, {}, &SeriesPoint::time));
  for (const auto [time, value] : series) require(std::isfinite(time) && range_of(measure).holds(value));
}

void read_text_file(const std::string& text) {
  read_cell(text.substr(0, text.find_first_of(",\n")));
  const TableRows rows = split_table(text, "f.csv");
  const std::optional<double> start = seconds_of_day(2024, 3, 1);
  allowing_refusal([&] { read_series(rows, Measure::discharge, {}, start); });
  allowing_refusal([&] { read_series(rows, Measure::level, {}, {}); });
  allowing_refusal([&] {
    read_series(rows, Measure::rain, text.size() % 2 == 0 ? std::optional(RainKind::depth) : std::nullopt, start);
  });
  allowing_refusal([&] { read_classes(CsvTable(rows)); });
  allowing_refusal([&] {
    const PointTable table = read_point_table(rows, ShapeKind::line, {{500'000, 5'200'000}, {500'600, 5'200'400}});
    require(table.points.empty() != table.geometries.empty());
  });
  allowing_refusal([&] {
    AsciiValueCounter counter("f.csv");
    RowSplitter lines(text, '\n', 1, RowSplitter::exact);
    while (const std::optional<TableRow> line = lines.next()) counter.add_line(line->cells[0]);
  });
}

}  // namespace
}  // namespace spate

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t count) {
  spate::Warnings warnings;
  spate::allowing_refusal([&] {
    spate::read_text_file(spate::decode_text({bytes, count}, "f.csv", "f.csv", warnings));
  });
  return 0;
}
