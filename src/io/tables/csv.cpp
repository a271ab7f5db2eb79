#include "io/tables/csv.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "core/dates.hpp"
#include "core/spelled_number.hpp"
#include "core/text.hpp"

namespace spate {
namespace {

using RowIterator = std::vector<TableRow>::const_iterator;

bool is_number(const std::string& cell) { return parse_spelled(cell).is_number(); }

bool is_value(const std::string& cell) {
  const bool may_be_angle = cell.find("\u00B0") != std::string::npos;
  return is_number(cell) || parse_clock(cell) || parse_date(cell) || is_wkt(cell) ||
         (may_be_angle && parse_angle(cell));
}

/// A geometry holds two numbers or more.
std::ptrdiff_t value_count(const TableRow& row) {
  return std::ranges::count_if(row.cells, is_value) + std::ranges::count_if(row.cells, is_wkt);
}

bool starts_as_comment(const std::string& cell) {
  return cell.starts_with("# ") || cell == "#" || cell.starts_with('!') || cell.starts_with("* ") || cell == "*" ||
         cell.starts_with("//") || cell.starts_with('%') || cell.starts_with("#REFDATE");
}

/// First by the rows that have two values, the cleaner the better; then by whether the header parts likewise; and then
/// by whether a date keeps its clock, as in "20240301 0600,5".
std::tuple<std::ptrdiff_t, bool, bool> fit_of(char delimiter, std::string_view text) {
  // Splitting at blanks must not leave other delimiters dangling.
  const auto dangles = [](const std::string& cell) { return cell.ends_with(',') || cell.ends_with(';'); };
  // A cell that is no value but ends in a digit hints at a wrong split, such as "12:00:00,9".
  const auto mixed = [](const std::string& cell) { return !cell.empty() && is_digit(cell.back()) && !is_value(cell); };
  const auto unsplit = [&](const std::string& cell) {
    return delimiter == ' ' && cell.find_first_of(",;") != std::string::npos;
  };
  const auto has_clock = [](const std::string& cell) {
    return cell.find(' ') != std::string::npos && cell.size() - cell.rfind(' ') > 4 && parse_date(cell);
  };
  std::ptrdiff_t score = 0;
  bool header_fits = false;
  bool keeps_clocks = true;
  RowSplitter splitter(text, delimiter, most_csv_columns);
  for (int count = 0; count < 300;) {
    const std::optional<TableRow> row = splitter.next();
    if (!row) break;
    if (starts_as_comment(row->cells[0])) continue;
    ++count;
    if (value_count(*row) >= 2 && std::ranges::none_of(row->cells, dangles)) {
      score += std::ranges::any_of(row->cells, mixed) ? 1 : 2;
      keeps_clocks = keeps_clocks && std::ranges::any_of(row->cells, has_clock);
    } else if (score == 0) {
      header_fits = row->cells.size() >= 2 && std::ranges::none_of(row->cells, unsplit);
    }
  }
  return {score, header_fits, score > 0 && keeps_clocks};
}

bool is_data(const TableRow& row) {
  return !starts_as_comment(row.cells[0]) && (value_count(row) >= 2 || is_value(row.cells[0]));
}

bool heads_series(const TableRow& row) {
  const auto names_time = [](const std::string& cell) { return has_word(cell, "time date datetime timestamp"); };
  return row.cells.size() >= 2 && value_count(row) == 0 && std::ranges::any_of(row.cells, names_time);
}

RowIterator first_data(const std::vector<TableRow>& rows) {
  // TUFLOW's .ts1 starts with counts and indexes.
  const auto last_index =
      std::ranges::find_if(rows, [](const TableRow& row) { return lower_case(row.cells[0]) == "end_index"; });
  auto first = std::find_if(last_index == rows.end() ? rows.begin() : last_index + 1, rows.end(), is_data);
  if (first == rows.end()) return first;
  // Facts above the header, such as "Position, 46.9, 9.0", start with a word.
  const auto header = std::ranges::find_if(rows, heads_series);
  const auto starts_with_value = [](const TableRow& row) { return is_value(row.cells[0]); };
  if (header != rows.end() && header > first && std::none_of(first, header, starts_with_value)) {
    if (const auto below = std::find_if(header, rows.end(), is_data); below != rows.end()) first = below;
  }
  // A record that starts with a station's name and a gap has just one value there.
  while (first != rows.begin() && first[-1].cells[0] == first->cells[0] && value_count(first[-1]) > 0) --first;
  return first;
}

/// Below its header, a USGS RDB file gives each column's width and type, such as "15s".
bool gives_widths(const TableRow& row) {
  return std::ranges::all_of(row.cells, [](const std::string& cell) {
    return cell.size() > 1 && cell.find_first_not_of("0123456789") == cell.size() - 1 &&
           is_one_of(cell.substr(cell.size() - 1), "s d n");
  });
}

bool is_unit_alone(const std::string& cell) { return cell.starts_with('(') || cell.starts_with('['); }

/// Such as "END", or a sheet's note of its source.
bool is_footnote(const TableRow& row) { return row.cells.size() == 1 && !is_digit(row.cells[0][0]) && !is_data(row); }

/// How many cells from `first` on make one date, where blanks part the columns.
std::size_t cells_in_date(const std::vector<std::string>& cells, std::size_t first) {
  std::size_t count = 1;
  std::string joined = cells[first];
  bool names_month = month_named(joined).has_value();
  for (std::size_t last = first + 1; last < std::min(cells.size(), first + 7); ++last) {
    const std::string& cell = cells[last];
    if (parse_date(joined) && !parse_clock(cell) && !is_one_of(lower_case(cell), "am pm")) break;
    names_month = names_month || month_named(cell);
    const bool may_be_date = names_month || parse_date(joined);
    joined += " " + cell;
    if (may_be_date && parse_date(joined)) count = last - first + 1;
  }
  return count;
}

}  // namespace

TableRows split_table(std::string_view text, Origin origin) {
  const std::array delimiters{'\t', ';', '|', ' ', ','};
  std::array<decltype(fit_of(' ', text)), delimiters.size()> fits;
  std::ranges::transform(delimiters, fits.begin(), [&](char delimiter) { return fit_of(delimiter, text); });
  TableRows table{std::move(origin), delimiters[std::ranges::max_element(fits) - fits.begin()], {}};
  RowSplitter splitter(text, table.delimiter, most_csv_columns);
  while (std::optional<TableRow> row = splitter.next()) table.rows.push_back(std::move(*row));
  return table;
}

bool holds_data(const TableRows& table) {
  return std::ranges::any_of(table.rows, [](const TableRow& row) { return value_count(row) >= 2; });
}

/// A spreadsheet's error, such as #DIV/0! or #N/A, is a broken value and not a comment.
bool is_comment(const TableRow& row) {
  const std::string& first = row.cells[0];
  const bool is_error = row.cells.size() > 1 && first.size() > 3 &&
                        first.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == std::string::npos;
  return (starts_as_comment(first) && !first.starts_with("# ")) ||
         (first.starts_with('#') && value_count(row) < 2 && !is_error);
}

CsvTable::CsvTable(TableRows table) : name_(std::move(table.origin)), delimiter_(table.delimiter) {
  const std::vector<TableRow>& all = table.rows;
  const auto first = first_data(all);
  if (first == all.end())
    refuse(name_,
           "there is no row with two numbers. Give one row for each entry, with commas, semicolons, tabs or spaces "
           "between its values.");
  const std::vector<TableRow> above(all.begin(), first);
  for (const TableRow& row : above) notes_.push_back(fmt::format("{}", fmt::join(row.cells, " ")));
  read_header(above, *first);

  const auto repeats_header = [&](const TableRow& row) {
    return std::any_of(above.end() - std::min<std::ptrdiff_t>(std::ssize(above), 2), above.end(),
                       [&](const TableRow& header) { return header.cells == row.cells; });
  };
  for (auto row = table.rows.begin() + (first - all.begin()); row != table.rows.end(); ++row) {
    if (rows_.empty() || !(repeats_header(*row) || is_comment(*row))) rows_.push_back(std::move(*row));
  }
  while (rows_.size() > 1 && is_footnote(rows_.back())) rows_.pop_back();
  if (delimiter_ == ' ') join_dates();
  square_up();
  drop_idle_columns();
  find_decimal_mark();
}

/// Names, and perhaps units below them. Rows above those are titles.
void CsvTable::read_header(std::vector<TableRow> above, const TableRow& first) {
  if (above.size() > 1 && gives_widths(above.back())) above.pop_back();
  // A comment is the header only for want of another.
  const auto fits = [&](const TableRow& row) { return !is_comment(row) && row.cells.size() >= first.cells.size(); };
  if (std::ranges::any_of(above, fits)) std::erase_if(above, is_comment);
  for (std::size_t taken = 0; taken < 2 && taken < above.size(); ++taken) {
    TableRow row = above[above.size() - 1 - taken];
    if (taken == 0 && value_count(row) > 0 && row.cells.size() == first.cells.size() && !is_comment(row)) {
      refuse(fmt::format("{}, line {}", name_, row.line),
             "this is neither a header nor a complete row: '{}'. Correct its values, or remove it.",
             fmt::join(row.cells, "', '"));
    }
    for (std::size_t index = 1; delimiter_ == ' ' && index < row.cells.size(); ++index) {
      if (!is_unit_alone(row.cells[index]) || is_unit_alone(row.cells[row.cells[0] == "#" ? 1 : 0])) continue;
      row.cells[index - 1] += " " + row.cells[index];
      row.cells.erase(row.cells.begin() + index--);
    }
    // With as many cells as the data, it heads the row numbers.
    if (row.cells[0] == "#" && row.cells.size() != first.cells.size()) row.cells.erase(row.cells.begin());
    // The last columns may have no unit.
    const bool above_units =
        taken > 0 && row.cells.size() > columns() && row.cells.size() == first.cells.size() && delimiter_ != ' ';
    if (row.cells.size() < 2 || value_count(row) > 0 || (taken > 0 && row.cells.size() != columns() && !above_units))
      break;
    columns_.resize(row.cells.size());
    for (std::size_t index = 0; index < columns(); ++index)
      columns_[index] = {std::string(trim(row.cells[index] + " " + header(index))), row.cells[index]};
  }
}

void CsvTable::join_dates() {
  const std::vector<std::string>& sample = rows_.front().cells;
  for (std::size_t column = 0; column + 1 < sample.size(); ++column) {
    for (std::size_t left = cells_in_date(sample, column) - 1; left > 0; --left) {
      if (columns() >= sample.size()) {
        columns_[column].header += " " + header(column + 1);
        columns_.erase(columns_.begin() + column + 1);
      }
      for (TableRow& row : rows_) {
        if (column + 1 >= row.cells.size()) continue;
        row.cells[column] += " " + row.cells[column + 1];
        row.cells.erase(row.cells.begin() + column + 1);
      }
    }
  }
}

void CsvTable::square_up() {
  const bool has_header = !columns_.empty();
  const std::size_t first_width = rows_.front().cells.size();
  // R writes no name over its row numbers. With commas, the extra value may be half of a number.
  const auto has_one_more = [&](const TableRow& row) { return row.cells.size() == columns() + 1; };
  if (has_header && delimiter_ != ',' && std::ranges::all_of(rows_, has_one_more) && text(0, 0) == "1" &&
      counts_rows(0))
    columns_.emplace(columns_.begin());

  const std::size_t expected = has_header ? columns() : first_width;
  const auto widest = std::ranges::max_element(rows_, {}, [](const TableRow& row) { return row.cells.size(); });
  const std::size_t width = std::max(columns(), widest->cells.size());
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::vector<std::string>& cells = rows_[row].cells;
    if (std::max(cells.size(), columns()) > most_csv_columns)
      refuse(origin(row), "there are more than {} columns, the limit. Keep only those that are needed.",
             most_csv_columns);
    if (cells.size() > expected && std::any_of(cells.begin() + expected, cells.end(), is_value)) {
      refuse(origin(row),
             "this row has {} values where {} are expected. If its numbers hold commas, save the file with semicolons "
             "between the columns.",
             cells.size(), expected);
    }
    if (delimiter_ == ' ' && cells.size() > 1 && cells.size() < widest->cells.size() &&
        is_number(widest->cells[cells.size()]))
      refuse(origin(row), "this row lacks a value, and blanks do not show which. Write NaN in its place.");
  }
  if (has_header && delimiter_ == ' ' && columns() > widest->cells.size()) {
    refuse(name_,
           "the header's {} words cannot be matched to the {} columns. Use one word for each column, or tabs between "
           "them.",
           columns(), first_width);
  }
  columns_.resize(width);
  for (std::size_t column = 0; column < width; ++column) columns_[column].place = column + 1;
  for (TableRow& row : rows_) row.cells.resize(width);
}

/// Those without a name that are empty, or that lead under a header: the row numbers of pandas and R.
void CsvTable::drop_idle_columns() {
  const bool has_header = std::ranges::any_of(columns_, [](const Column& column) { return !column.header.empty(); });
  for (std::size_t column = columns(); column-- > 0;) {
    if (!header(column).empty()) continue;
    const bool empty = std::ranges::all_of(rows_, [&](const TableRow& row) { return row.cells[column].empty(); });
    const bool is_index = has_header && column == 0 && is_number(text(0, 0)) && numeric_columns().size() > 2 &&
                          (counts_rows(0) || find("time t x"));
    if (!empty && !is_index) continue;
    columns_.erase(columns_.begin() + column);
    for (TableRow& row : rows_) row.cells.erase(row.cells.begin() + column);
  }
}

void CsvTable::set_decimal_mark(char mark) {
  has_decimal_point_ = mark == '.';
  has_decimal_comma_ = mark == ',';
}

void CsvTable::find_decimal_mark() {
  // The GRDC writes semicolons, and always three decimals.
  if (columns() > 0 && columns_[0].name == "YYYY-MM-DD") return set_decimal_mark('.');
  for (const TableRow& row : rows_) {
    for (const std::string& cell : row.cells) {
      const SpelledNumber number = parse_spelled(cell);
      has_decimal_point_ = has_decimal_point_ || (number.with_point && !number.with_comma);
      has_decimal_comma_ = has_decimal_comma_ || (number.with_comma && !number.with_point);
    }
  }
}

Origin CsvTable::origin(std::size_t row) const {
  return fmt::format("{}, {} {}", name_, delimiter_ == 0 ? "row" : "line", rows_[row].line);
}

std::string CsvTable::label(std::size_t column) const {
  return header(column).empty() ? fmt::format("column {}", columns_[column].place) : header(column);
}

std::string CsvTable::labels(const std::vector<std::size_t>& columns) const {
  std::string list;
  for (const std::size_t column : columns) list += fmt::format("{}'{}'", list.empty() ? "" : ", ", label(column));
  return list;
}

std::optional<std::size_t> CsvTable::find(std::string_view words) const {
  for (const std::string& word : words_in(words)) {
    for (std::size_t column = 0; column < columns(); ++column) {
      if (has_word(header(column), word)) return column;
    }
  }
  return std::nullopt;
}

std::size_t CsvTable::column_named(const std::string& name, std::string_view key) const {
  const std::vector<std::string> wanted = words_in(name);
  const auto ways_to_fit = [&](const Column& column) {
    const std::vector<std::string> words = words_in(column.header);
    return std::array{
        column.header == name, !wanted.empty() && (words == wanted || words_in(column.name) == wanted),
        !wanted.empty() && words_in(column.name.substr(0, column.name.find_first_of("(["))) == wanted,
        name == std::to_string(column.place),
        !wanted.empty() && std::search(words.begin(), words.end(), wanted.begin(), wanted.end()) != words.end()};
  };
  std::vector<std::size_t> all(columns());
  std::iota(all.begin(), all.end(), 0);
  for (std::size_t way = 0; way < ways_to_fit({}).size(); ++way) {
    std::vector<std::size_t> found = all;
    std::erase_if(found, [&](std::size_t column) { return !ways_to_fit(columns_[column])[way]; });
    if (found.size() == 1) return found[0];
    if (found.size() > 1)
      refuse(name_, "{} = \"{}\" fits several columns: {}. Give its whole header, or its place, counted from 1.", key,
             name, labels(found));
  }
  refuse(name_, "there is no column '{}'. Set {} to one of {}, or to its place, counted from 1.", name, key,
         labels(all));
}

std::vector<std::size_t> CsvTable::numeric_columns() const {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < columns(); ++column) {
    const std::size_t numbers =
        std::ranges::count_if(rows_, [&](const TableRow& row) { return is_number(row.cells[column]); });
    if (2 * numbers >= rows()) found.push_back(column);
  }
  return found;
}

bool CsvTable::counts_rows(std::size_t column) const {
  const double first = std::floor(parse_number(text(0, column)).value_or(NAN));
  for (std::size_t row = 0; row < rows(); ++row) {
    if (parse_number(text(row, column)) != first + static_cast<double>(row)) return false;
  }
  return true;
}

void CsvTable::keep_rows(const std::vector<bool>& keep) {
  std::vector<TableRow> kept;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (keep[row]) kept.push_back(std::move(rows_[row]));
  }
  rows_ = std::move(kept);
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
         "'{}' may be {:g} or {:g}. Save the numbers without thousands separators; or for a series, set decimal = "
         "\".\" or \",\".",
         cell, *with_point, *with_comma);
}

}  // namespace spate
