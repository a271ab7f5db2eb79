// From a table to a series. docs/files.md says what is read, and which keys settle what a file leaves open.
#pragma once

#include "core/dates.hpp"
#include "core/range.hpp"
#include "core/series.hpp"
#include "io/tables/csv.hpp"

namespace spate {

/// What a series measures. It decides the units that a header may name.
enum class Measure : std::uint8_t { discharge, level, depth, rain, concentration, solute_rate };

Range range_of(Measure measure);

/// Of its values, and of their total if they have one.
std::pair<const char*, const char*> units_of(Measure measure);

enum class RainKind : std::uint8_t { rate, depth, cumulative };
inline const std::vector<std::string> rain_kind_names{"rate", "depth", "cumulative"};

/// What the scenario says of a series. An empty member leaves it to the file.
struct SeriesRequest {
  Measure measure = Measure::discharge;
  std::vector<std::string> time;  ///< the columns
  std::string time_unit, zone;
  std::optional<DateOrder> date_order;
  std::string column, unit;
  std::optional<char> decimal_mark;
  std::optional<std::vector<double>> missing;
  std::optional<RainKind> kind;
  std::optional<bool> stamps_start;  ///< a depth of rain falls after its row's time, not before

  std::optional<double> start_date;  ///< of the run, in seconds since 1970
  bool start_lacks_zone = false;
  double end_time = never;
};

/// How a file was read, for people.
struct SeriesSource {
  std::string time_columns, column, unit;
  std::size_t rows = 0, gaps = 0;
  bool are_maps = false;  ///< each row is a raster. The peak is then that of any pixel, and the total a mean.
};

struct TableSeries {
  Series points;                     ///< from the run's start, in SI units, but rain in mm/h
  std::optional<double> start_date;  ///< if the table is dated: the run's, or else its own first
  SeriesSource source;
};

TableSeries read_series_table(CsvTable table, const SeriesRequest& request, Warnings& warnings);

}  // namespace spate
