// Reads back the CSV files that a run writes.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/series.hpp"

namespace spate::report {

struct Curve {
  std::string name;
  std::vector<double> x, y;

  /// Keeps the ends, and the highest and the lowest point of each stretch.
  [[nodiscard]] Curve thinned(std::size_t points) const;
  [[nodiscard]] Series as_series() const;
};

struct Columns {
  std::string x, y;
  std::string name;  ///< if the table holds a curve for each name
  bool may_be_blank = false;
};

/// Also from a table that a spreadsheet has sorted or saved again. None if there is no file.
std::vector<Curve> read_curves(const std::filesystem::path& path, const Columns& columns);

/// Across a fresh jump in level, the Riemann flux of the first few steps is up to 2.25 times Ritter's discharge. Little
/// water passes in them, but they would be given as the peak. The run took `steps` in `seconds`.
void leave_out_overshoot(Curve& discharge, const std::vector<double>& jumps, double seconds, double steps);

/// The rows as text, the header first.
std::vector<std::vector<std::string>> read_rows(const std::filesystem::path& path);

}  // namespace spate::report
