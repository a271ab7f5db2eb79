#include "scenario/csv.hpp"

#include <array>
#include <cctype>

#include "scenario/dates.hpp"
#include "scenario/spelled_number.hpp"
#include "scenario/text.hpp"

namespace spate {
namespace {

using Row = CsvTable::Row;

bool is_date(const std::string& cell) {
  const DateReadings readings = parse_date(cell);
  return readings.day_first || readings.month_first;
}

bool is_value(const std::string& cell) { return parse_spelled(cell).is_number() || parse_clock(cell) || is_date(cell); }

std::ptrdiff_t value_count(const Row& row) { return std::ranges::count_if(row.cells, is_value); }

/// Splits text into rows of trimmed cells, after RFC 4180. A space as the delimiter stands for any run of blanks.
class Splitter {
 public:
  Splitter(std::string_view text, char delimiter)
      : text_(text), delimiters_(delimiter == ' ' ? " \t\n" : std::string{delimiter, '\n'}) {}

  /// Without empty rows, comments and empty cells at the ends of rows. One cell over the limit stands for all.
  std::vector<Row> rows(std::size_t most) {
    std::vector<Row> found;
    while (at_ < text_.size() && found.size() < most) {
      Row row{line_, {}};
      do {
        std::string cell = next_cell();
        if ((!cell.empty() || delimiters_[0] != ' ') && row.cells.size() <= most_csv_columns)
          row.cells.push_back(std::move(cell));
      } while (at_ < text_.size() && text_[at_++] != '\n');
      ++line_;
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) found.push_back(std::move(row));
    }
    return found;
  }

 private:
  std::string next_cell() {
    const std::size_t start = delimiters_[0] == ' ' ? at_ : std::min(text_.find_first_not_of(' ', at_), text_.size());
    if (start < text_.size() && text_[start] == '"') {
      std::size_t close = text_.find('"', start + 1);
      while (close != std::string_view::npos && text_.substr(close).starts_with("\"\""))
        close = text_.find('"', close + 2);
      // A quote that does not end a cell is part of the text.
      if (close != std::string_view::npos && trim(text_.substr(close + 1, end_of_cell(close) - close - 1)).empty()) {
        std::string cell(trim(text_.substr(start + 1, close - start - 1)));
        line_ += static_cast<int>(std::count(text_.begin() + start, text_.begin() + close, '\n'));
        replace_all(cell, "\"\"", "\"");
        at_ = end_of_cell(close);
        return cell;
      }
    }
    const std::size_t end = end_of_cell(start);
    at_ = end;
    return std::string(trim(text_.substr(start, end - start)));
  }

  [[nodiscard]] std::size_t end_of_cell(std::size_t from) const {
    return std::min(text_.find_first_of(delimiters_, from), text_.size());
  }

  std::string_view text_;
  std::string delimiters_;
  std::size_t at_ = 0;
  int line_ = 1;
};

/// The one that gives the most rows with two values; of equals, the one that is least often part of a cell.
char find_delimiter(std::string_view text) {
  const auto score = [&](char delimiter) {
    std::ptrdiff_t total = 0;
    for (const Row& row : Splitter(text, delimiter).rows(300)) {
      // Splitting at blanks must not leave other delimiters dangling.
      const auto dangles = [](const std::string& cell) { return cell.ends_with(',') || cell.ends_with(';'); };
      // A cell that is no value but ends in a digit hints at a wrong split, such as "12:00:00,9".
      const auto mixed = [](const std::string& cell) {
        return !cell.empty() && std::isdigit(static_cast<unsigned char>(cell.back())) != 0 && !is_value(cell);
      };
      total += value_count(row) >= 2 && std::ranges::none_of(row.cells, dangles)
                   ? (std::ranges::any_of(row.cells, mixed) ? 1 : 2)
                   : 0;
    }
    return total;
  };
  const std::array delimiters{'\t', ';', '|', ' ', ','};
  return std::ranges::max(delimiters, {}, score);
}

/// A spreadsheet's error, such as #DIV/0! or #N/A, is a broken value and not a comment.
bool is_comment(const Row& row) {
  const std::string& first = row.cells[0];
  const bool is_error = row.cells.size() > 1 && first.size() > 3 &&
                        first.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == std::string::npos;
  return first.starts_with('#') && value_count(row) < 2 && !is_error;
}

bool is_unit_alone(const std::string& cell) { return cell.starts_with('(') || cell.starts_with('['); }

}  // namespace

std::vector<std::string> words_in(std::string_view header) {
  std::vector<std::string> words(1);
  for (const unsigned char letter : lower_case(header)) {
    if (std::isalnum(letter) != 0 || letter > 127) {
      words.back() += static_cast<char>(letter);
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

CsvTable::CsvTable(const FileInput& file, Warnings& warnings) : name_(file.path.string()) {
  const std::string text = read_text(file.path, most_csv_bytes, file.origin, warnings);
  delimiter_ = find_delimiter(text);
  find_header(Splitter(text, delimiter_).rows(text.size()));
  tidy_columns();
  find_decimal_mark();
}

void CsvTable::find_header(std::vector<Row> all) {
  const auto first = std::ranges::find_if(all, [](const Row& row) {
    return !row.cells[0].starts_with("# ") && (value_count(row) >= 2 || is_value(row.cells[0]));
  });
  if (first == all.end())
    refuse(name_,
           "there is no row with two numbers. Give one row for each entry, with commas, semicolons, tabs or spaces "
           "between its values.");

  // Names, and perhaps units below them. Rows above those are titles.
  std::vector<Row> above(all.begin(), first);
  // A comment is the header only for want of another.
  const auto fits = [&](const Row& row) { return !is_comment(row) && row.cells.size() >= first->cells.size(); };
  if (std::ranges::any_of(above, fits)) std::erase_if(above, is_comment);
  std::vector<std::string> names;
  for (std::size_t taken = 0; taken < 2 && taken < above.size(); ++taken) {
    Row row = above[above.size() - 1 - taken];
    if (taken == 0 && value_count(row) > 0 && row.cells.size() == first->cells.size() && !is_comment(row)) {
      refuse(fmt::format("{}, line {}", name_, row.line),
             "this is neither a header nor a complete row: '{}'. Correct its values, or remove it.",
             fmt::join(row.cells, "', '"));
    }
    if (row.cells[0] == "#") row.cells.erase(row.cells.begin());
    for (std::size_t index = 1; delimiter_ == ' ' && index < row.cells.size(); ++index) {
      if (!is_unit_alone(row.cells[index]) || is_unit_alone(row.cells[0])) continue;
      row.cells[index - 1] += " " + row.cells[index];
      row.cells.erase(row.cells.begin() + index--);
    }
    if (row.cells.size() < 2 || value_count(row) > 0 || (taken > 0 && row.cells.size() != names.size())) break;
    names.resize(row.cells.size());
    for (std::size_t index = 0; index < names.size(); ++index)
      names[index] = trim(row.cells[index] + " " + names[index]);
  }
  headers_ = names;

  for (auto row = first; row != all.end(); ++row) {
    const bool repeats_header = !above.empty() && row->cells == above.back().cells;
    if (!repeats_header && !is_comment(*row)) rows_.push_back(std::move(*row));
  }
}

void CsvTable::tidy_columns() {
  // A date and the clock time beside it are one value.
  const std::vector<std::string>& sample = rows_.front().cells;
  for (std::size_t column = 0; column + 1 < sample.size(); ++column) {
    if (!is_date(sample[column]) || !is_date(sample[column] + " " + sample[column + 1])) continue;
    const auto join = [&](std::vector<std::string>& cells) {
      if (column + 1 >= cells.size()) return;
      cells[column] += " " + cells[column + 1];
      cells.erase(cells.begin() + column + 1);
    };
    if (headers_.size() >= sample.size()) join(headers_);
    for (Row& row : rows_) join(row.cells);
    --column;  // there may be an AM or PM yet
  }

  const bool has_header = !headers_.empty();
  std::size_t width = headers_.size();
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::vector<std::string>& cells = rows_[row].cells;
    if (std::max(cells.size(), headers_.size()) > most_csv_columns)
      refuse(origin(row), "there are more than {} columns, the limit. Keep only those that are needed.",
             most_csv_columns);
    const std::size_t expected = has_header ? headers_.size() : sample.size();
    if (cells.size() > expected && std::any_of(cells.begin() + expected, cells.end(), is_value)) {
      refuse(origin(row),
             "this row has {} values where {} are expected. If its numbers hold commas, save the file with semicolons "
             "between the columns.",
             cells.size(), expected);
    }
    width = std::max(width, cells.size());
  }
  if (has_header && delimiter_ == ' ' && headers_.size() > sample.size()) {
    refuse(name_,
           "the header's {} words cannot be matched to the {} columns. Use one word for each column, or tabs between "
           "them.",
           headers_.size(), sample.size());
  }
  headers_.resize(width);
  for (Row& row : rows_) row.cells.resize(width);

  // An empty column, or one without a name under a header: the row numbers that pandas and R write.
  for (std::size_t column = width; column-- > 0;) {
    const bool empty = std::ranges::all_of(rows_, [&](const Row& row) { return row.cells[column].empty(); });
    if (!empty && !(has_header && column == 0 && headers_[0].empty() && numeric_columns().size() > 2)) continue;
    headers_.erase(headers_.begin() + column);
    for (Row& row : rows_) row.cells.erase(row.cells.begin() + column);
  }
}

void CsvTable::find_decimal_mark() {
  for (const Row& row : rows_) {
    for (const std::string& cell : row.cells) {
      const SpelledNumber number = parse_spelled(cell);
      has_decimal_point_ = has_decimal_point_ || (number.with_point && !number.with_comma);
      has_decimal_comma_ = has_decimal_comma_ || (number.with_comma && !number.with_point);
    }
  }
}

std::optional<std::size_t> CsvTable::find(const std::vector<std::string>& words) const {
  for (const std::string& word : words) {
    for (std::size_t column = 0; column < columns(); ++column) {
      if (std::ranges::count(words_in(headers_[column]), word) > 0) return column;
    }
  }
  return std::nullopt;
}

std::vector<std::size_t> CsvTable::numeric_columns() const {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < columns(); ++column) {
    const std::size_t numbers =
        std::ranges::count_if(rows_, [&](const Row& row) { return parse_spelled(row.cells[column]).is_number(); });
    if (2 * numbers >= rows()) found.push_back(column);
  }
  return found;
}

double CsvTable::number(std::size_t row, std::size_t column) const {
  const std::string& cell = text(row, column);
  const auto [with_point, with_comma] = parse_spelled(cell);
  if (!with_point || !with_comma) {
    if (with_point || with_comma) return with_point.value_or(with_comma.value_or(0));
    if (cell.empty()) refuse(origin(row), "a value is missing. Fill it in, or remove the row.");
    refuse(origin(row), "'{}' is not a number. Correct it, or remove the row; units belong in the header.", cell);
  }
  if (*with_point == *with_comma) return *with_point;
  if (has_decimal_point_ != has_decimal_comma_) return has_decimal_point_ ? *with_point : *with_comma;
  // With no other clue: semicolons go with decimal commas, and the other delimiters with decimal points.
  const bool has_comma = cell.find(',') != std::string::npos;
  if (!has_decimal_point_ && has_comma == (delimiter_ == ';')) return has_comma ? *with_comma : *with_point;
  refuse(origin(row),
         "'{}' may be {:g} or {:g}. Save the numbers without thousands separators, or one of them with two decimals.",
         cell, *with_point, *with_comma);
}

}  // namespace spate
