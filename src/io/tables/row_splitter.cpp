#include "io/tables/row_splitter.hpp"

#include "core/text.hpp"

namespace spate {

RowSplitter::RowSplitter(std::string_view text, char delimiter, std::size_t most_cells, Cells cells)
    : text_(text),
      delimiters_(delimiter == ' ' ? " \t\n" : std::string{delimiter, '\n'}),
      most_cells_(most_cells),
      cells_(cells) {}

std::optional<TableRow> RowSplitter::next() {
  while (at_ < text_.size()) {
    TableRow row{line_, {}};
    do {
      std::string cell = next_cell();
      if ((!cell.empty() || delimiters_[0] != ' ') && row.cells.size() <= most_cells_)
        row.cells.push_back(std::move(cell));
    } while (at_ < text_.size() && text_[at_++] != '\n');
    ++line_;
    while (!row.cells.empty() && row.cells.back().empty() && (cells_ == tidied || row.cells.size() == 1))
      row.cells.pop_back();
    if (!row.cells.empty()) return row;
  }
  return std::nullopt;
}

std::string RowSplitter::next_cell() {
  const bool skips_blanks = cells_ == tidied && delimiters_[0] != ' ';
  const std::size_t start = skips_blanks ? std::min(text_.find_first_not_of(' ', at_), text_.size()) : at_;
  if (start < text_.size() && text_[start] == '"') {
    std::size_t close = text_.find('"', start + 1);
    while (close != std::string_view::npos && text_.substr(close).starts_with("\"\""))
      close = text_.find('"', close + 2);
    // A quote that does not end a cell is part of the text.
    if (close != std::string_view::npos && trim(text_.substr(close + 1, end_of_cell(close) - close - 1)).empty()) {
      std::string cell(tidy(text_.substr(start + 1, close - start - 1)));
      line_ += static_cast<int>(std::count(text_.begin() + start, text_.begin() + close, '\n'));
      replace_all(cell, "\"\"", "\"");
      at_ = end_of_cell(close);
      return cell;
    }
  }
  at_ = end_of_cell(cells_ == tidied && is_wkt(text_.substr(start)) ? end_of_geometry(start) : start);
  line_ += static_cast<int>(std::count(text_.begin() + start, text_.begin() + at_, '\n'));
  return std::string(tidy(text_.substr(start, at_ - start)));
}

std::size_t RowSplitter::end_of_cell(std::size_t from) const {
  return std::min(text_.find_first_of(delimiters_, from), text_.size());
}

/// Well-known text is one cell, in quotes or not.
std::size_t RowSplitter::end_of_geometry(std::size_t from) const {
  for (int depth = 0; from < text_.size(); ++from) {
    if (text_[from] == '(') ++depth;
    if (text_[from] == ')' && --depth == 0) break;
  }
  return from;
}

std::string_view RowSplitter::tidy(std::string_view cell) const { return cells_ == tidied ? trim(cell) : cell; }

bool is_wkt(std::string_view text) {
  if (text.starts_with("SRID=")) text.remove_prefix(text.substr(0, 16).find(';') + 1);
  if (text.empty() || std::string_view("PLMGCplmgc").find(text[0]) == std::string_view::npos) return false;
  const std::size_t bracket = text.substr(0, 28).find('(');
  if (bracket == std::string_view::npos) return false;
  std::string type = lower_case(text.substr(0, bracket));
  std::erase(type, ' ');
  type.erase(type.find_last_not_of("zm") + 1);
  if (type.starts_with("multi")) type.erase(0, 5);
  if (type != "point")
    return is_one_of(type, "linestring polygon geometrycollection compoundcurve circularstring curve");
  // "Point (1)" is a name.
  const std::string_view inside = trim(text.substr(bracket + 1, 64));
  return inside.find(' ') < inside.find(')');
}

}  // namespace spate
