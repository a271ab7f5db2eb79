// Which column of a table holds a series' values, and in what unit.
#pragma once

#include "core/units.hpp"
#include "io/tables/time_columns.hpp"

namespace spate {

struct ValueColumn {
  std::size_t column = 0;
  std::optional<std::size_t> fallback;  ///< for the rows in which it has a gap
  RainKind kind = RainKind::rate;
  bool kind_is_stated = true;
  std::vector<double> units;  ///< by row, in SI units; but rain in mm/h, or in mm
  std::string unit;           ///< for people
};

/// Where the rows are of several quantities, only those of this one are kept.
ValueColumn find_value_column(CsvTable& table, const TimeColumns& times, const SeriesRequest& request,
                              Warnings& warnings);

}  // namespace spate
