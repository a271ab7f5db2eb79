// Reads back the CSV files that a run writes.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace spate::report {

struct Curve {
  std::string name;
  std::vector<double> x, y;

  /// Keeps the ends, and the highest and the lowest point of each stretch.
  [[nodiscard]] Curve thinned(std::size_t points) const;
};

/// A column over the first one. With `named`, one curve for each name in the second column. None if there is no file.
std::vector<Curve> read_curves(const std::filesystem::path& path, const std::string& column, bool named);

/// The rows as text, the header first.
std::vector<std::vector<std::string>> read_rows(const std::filesystem::path& path);

}  // namespace spate::report
