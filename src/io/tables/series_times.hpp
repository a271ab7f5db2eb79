// The time of each row of a table.
#pragma once

#include "io/tables/time_columns.hpp"

namespace spate {

struct RowTimes {
  std::vector<double> seconds;  ///< since 1970 (UTC) if dated, and otherwise since the run's start
  bool dated = false;
  std::string reading;  ///< the columns, with their unit or zone, for people
};

RowTimes read_times(const CsvTable& table, const TimeColumns& columns, const SeriesRequest& request,
                    Warnings& warnings);

}  // namespace spate
