// A table in a text file, as people and spreadsheets save it. docs/files.md lists the forms.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace spate {

inline constexpr std::size_t most_csv_bytes = 20'000'000;
inline constexpr std::size_t most_csv_columns = 100;

class CsvTable {
 public:
  struct Row {
    int line;
    std::vector<std::string> cells;
  };

  CsvTable(const FileInput& file, Warnings& warnings);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t columns() const { return headers_.size(); }
  [[nodiscard]] const Origin& origin() const { return name_; }
  [[nodiscard]] Origin origin(std::size_t row) const { return fmt::format("{}, line {}", name_, rows_[row].line); }

  /// With any row of units below it. Empty if there is no header.
  [[nodiscard]] const std::string& header(std::size_t column) const { return headers_[column]; }
  /// The first column whose header has the first of the words that any header has.
  [[nodiscard]] std::optional<std::size_t> find(const std::vector<std::string>& words) const;
  /// Those with a number in at least half of their rows.
  [[nodiscard]] std::vector<std::size_t> numeric_columns() const;

  [[nodiscard]] const std::string& text(std::size_t row, std::size_t column) const { return rows_[row].cells[column]; }
  /// Refuses anything else, and a number whose decimal mark is in doubt.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;

 private:
  void find_header(std::vector<Row> all);
  void tidy_columns();
  void find_decimal_mark();

  std::string name_;
  char delimiter_ = ',';
  std::vector<std::string> headers_;
  std::vector<Row> rows_;
  bool has_decimal_point_ = false, has_decimal_comma_ = false;  ///< in a number that leaves no doubt
};

/// The runs of letters and digits in a header, in lower case.
std::vector<std::string> words_in(std::string_view header);

}  // namespace spate
