// A table in a text file or a workbook, as people and programs save it. docs/files.md lists the forms.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/messages.hpp"
#include "io/tables/row_splitter.hpp"

namespace spate {

inline constexpr std::size_t most_csv_bytes = 20'000'000;
inline constexpr std::size_t most_csv_columns = 100;

/// All that a file or a sheet holds, its titles and comments too.
struct TableRows {
  Origin origin;
  char delimiter;  ///< none for a sheet
  std::vector<TableRow> rows;
};

/// Finds the delimiter.
TableRows split_table(std::string_view text, Origin origin);

/// Whether some row holds a time and a value, a point or the like.
bool holds_data(const TableRows& table);

bool is_comment(const TableRow& row);

class CsvTable {
 public:
  explicit CsvTable(TableRows table);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t columns() const { return columns_.size(); }
  [[nodiscard]] const Origin& origin() const { return name_; }
  [[nodiscard]] Origin origin(std::size_t row) const;

  /// With any row of units below it. Empty if there is no header.
  [[nodiscard]] const std::string& header(std::size_t column) const { return columns_[column].header; }
  /// For people: the header, or else such as "column 2".
  [[nodiscard]] std::string label(std::size_t column) const;
  /// Such as "'a', 'b'".
  [[nodiscard]] std::string labels(const std::vector<std::size_t>& columns) const;
  /// The rows above the data, as text: titles, comments and the header.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// The first column whose header has the first of the words that any header has. The words are parted by spaces.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view words) const;
  /// By its header, with or without the unit, or by its place, counted from 1. `key` is the one that names it.
  [[nodiscard]] std::size_t column_named(const std::string& name, std::string_view key) const;
  /// Those with a number in at least half of their rows.
  [[nodiscard]] std::vector<std::size_t> numeric_columns() const;
  /// Whether it holds consecutive whole numbers.
  [[nodiscard]] bool counts_rows(std::size_t column) const;

  [[nodiscard]] const std::string& text(std::size_t row, std::size_t column) const { return rows_[row].cells[column]; }
  /// Refuses anything else, and a number whose decimal mark is in doubt.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;

  /// For numbers such as 1,250, whatever the others show.
  void set_decimal_mark(char mark);
  /// `keep` has a flag for each row, and some are set.
  void keep_rows(const std::vector<bool>& keep);

 private:
  struct Column {
    std::string header;
    std::string name;  ///< the header's first row
    std::size_t place = 0;
  };

  void read_header(std::vector<TableRow> above, const TableRow& first);
  void join_dates();
  void square_up();
  void drop_idle_columns();
  void find_decimal_mark();

  std::string name_;
  char delimiter_;
  std::vector<std::string> notes_;
  std::vector<Column> columns_;
  std::vector<TableRow> rows_;
  bool has_decimal_point_ = false, has_decimal_comma_ = false;  ///< in a number that leaves no doubt
};

}  // namespace spate
