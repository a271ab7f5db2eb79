// The tables that a scenario may name.
#pragma once

#include <map>

#include "scenario/scenario.hpp"

namespace spate {

/// What a series measures. It decides the units that a header may name.
enum class Measure : std::uint8_t { discharge, level, depth, rain, concentration, solute_rate };

struct CsvSeries {
  Series points;  ///< in SI units, but rain in mm/h
  bool dated;     ///< the times are seconds since 1970
};

CsvSeries read_csv_series(const FileInput& file, Measure measure, Range range, Warnings& warnings);

/// The roughness by land-cover class.
std::map<double, double> read_csv_classes(const FileInput& file, Warnings& warnings);

struct CsvPoints {
  std::vector<NamedPoint> points;
  bool in_degrees;  ///< the headers say longitude and latitude
};

CsvPoints read_csv_points(const FileInput& file, Warnings& warnings);

}  // namespace spate
