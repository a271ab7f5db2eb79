// The one tokeniser of tables in text, after RFC 4180.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spate {

struct TableRow {
  int line = 0;
  std::vector<std::string> cells;
};

class RowSplitter {
 public:
  /// People's tables are tidied: blanks round a cell and empty cells at a row's end go. Spate's own are kept exactly.
  enum Cells : std::uint8_t { tidied, exact };

  /// A space as the delimiter stands for any run of blanks. One cell over `most_cells` stands for all the rest.
  RowSplitter(std::string_view text, char delimiter, std::size_t most_cells, Cells cells = tidied);

  /// Passes over empty rows.
  std::optional<TableRow> next();

 private:
  std::string next_cell();
  [[nodiscard]] std::size_t end_of_cell(std::size_t from) const;
  [[nodiscard]] std::size_t end_of_geometry(std::size_t from) const;
  [[nodiscard]] std::string_view tidy(std::string_view cell) const;

  std::string_view text_;
  std::string delimiters_;
  std::size_t most_cells_;
  Cells cells_;
  std::size_t at_ = 0;
  int line_ = 1;
};

/// Whether the text starts as well-known text does, with such as "LINESTRING (".
bool is_wkt(std::string_view text);

}  // namespace spate
