#include "io/gis/xlsx.hpp"

#include <cpl_minixml.h>

#include <cmath>
#include <map>

#include "core/dates.hpp"
#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/tables/csv.hpp"

namespace spate::geo {
namespace {

using Nodes = std::vector<const CPLXMLNode*>;

Nodes children(const CPLXMLNode* parent, std::string_view name) {
  Nodes found;
  for (const CPLXMLNode* node = parent != nullptr ? parent->psChild : nullptr; node != nullptr; node = node->psNext) {
    if (node->eType == CXT_Element && node->pszValue == name) found.push_back(node);
  }
  return found;
}

std::string value_at(const CPLXMLNode* node, const char* path) { return CPLGetXMLValue(node, path, ""); }

int index_at(const CPLXMLNode* node, const char* path) {
  return static_cast<int>(std::clamp(parse_number(value_at(node, path)).value_or(-1), -1.0, 2e9));
}

/// Whole, or in runs of different type.
std::string text_of(const CPLXMLNode* holder) {
  std::string text = value_at(holder, "t");
  for (const CPLXMLNode* run : children(holder, "r")) {
    // The parser drops a run's leading blanks, and only says that it had some.
    text += (value_at(run, "t.xml:space").empty() && value_at(run, "t.space").empty() ? "" : " ") + value_at(run, "t");
  }
  return text;
}

enum class Shown : std::uint8_t { number, date, duration };

Shown shown_by(const std::string& format) {
  std::string code;
  for (std::size_t at = 0; at < format.size(); ++at) {
    const std::string rest = lower_case(format.substr(at, 2));
    if (rest == "[h" || rest == "[s" || (rest == "[m" && lower_case(format.substr(at, 3)) != "[ma"))
      return Shown::duration;
    if (rest[0] == '"' || rest[0] == '[') {
      at = std::min(format.find(rest[0] == '"' ? '"' : ']', at + 1), format.size());
    } else if (rest[0] == '\\' || rest[0] == '_' || rest[0] == '*') {
      ++at;
    } else {
      code += rest[0];
    }
  }
  return code != "standard" && code.find_first_of("ymdhs") != std::string::npos ? Shown::date : Shown::number;
}

class Workbook {
 public:
  explicit Workbook(const FileInput& file) : file_(file), root_("/vsizip/{" + gdal_name(file.path) + "}/") {}

  std::vector<Sheet> read() {
    const CPLXMLTreeCloser book = parse("xl/workbook.xml", true);
    const CPLXMLTreeCloser links = parse("xl/_rels/workbook.xml.rels", true);
    std::map<std::string, std::string> parts;  // by id, and by type
    for (const CPLXMLNode* link : children(CPLGetXMLNode(links.get(), "=Relationships"), "Relationship")) {
      const std::string target = value_at(link, "Target");
      const std::string type = value_at(link, "Type");
      parts[value_at(link, "Id")] = parts[type.substr(type.rfind('/') + 1)] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    counts_from_1904_ = is_one_of(value_at(book.get(), "=workbook.workbookPr.date1904"), "1 true");
    read_styles(parse(parts["styles"], false).get());
    const CPLXMLTreeCloser strings = parse(parts["sharedStrings"], false);
    for (const CPLXMLNode* item : children(CPLGetXMLNode(strings.get(), "=sst"), "si"))
      strings_.push_back(text_of(item));

    std::vector<Sheet> sheets;
    for (const CPLXMLNode* sheet : children(CPLGetXMLNode(book.get(), "=workbook.sheets"), "sheet")) {
      sheets.push_back({value_at(sheet, "name"), has_word(value_at(sheet, "state"), "hidden veryhidden"),
                        rows_of(parse(parts[value_at(sheet, "id")], true).get())});
    }
    return sheets;
  }

 private:
  [[nodiscard]] CPLXMLTreeCloser parse(const std::string& part, bool required) const {
    const std::optional<std::string> text =
        part.empty() ? std::nullopt : read_bytes(root_ + part, 5 * most_csv_bytes, file_);
    CPLXMLTreeCloser tree(text ? CPLParseXMLString(text->c_str() + (text->starts_with("\xEF\xBB\xBF") ? 3 : 0))
                               : nullptr);
    if (!tree && (required || text))
      refuse(file_.origin, "'{}' is damaged, or is no workbook. Save it again, as .xlsx or CSV.", file_.path.string());
    if (tree) CPLStripXMLNamespace(tree.get(), nullptr, TRUE);
    return tree;
  }

  void read_styles(CPLXMLNode* styles) {
    std::map<int, Shown> formats{{46, Shown::duration}};
    for (const auto& [first, last] : {std::pair{14, 22}, {27, 36}, {45, 47}, {50, 58}}) {  // those that are built in
      for (int id = first; id <= last; ++id) formats.try_emplace(id, Shown::date);
    }
    for (const CPLXMLNode* format : children(CPLGetXMLNode(styles, "=styleSheet.numFmts"), "numFmt"))
      formats[index_at(format, "numFmtId")] = shown_by(value_at(format, "formatCode"));
    for (const CPLXMLNode* style : children(CPLGetXMLNode(styles, "=styleSheet.cellXfs"), "xf"))
      styles_.push_back(formats[index_at(style, "numFmtId")]);
  }

  [[nodiscard]] std::vector<TableRow> rows_of(CPLXMLNode* sheet) const {
    std::vector<TableRow> rows;
    for (const CPLXMLNode* row : children(CPLGetXMLNode(sheet, "=worksheet.sheetData"), "row")) {
      const int line = std::max(index_at(row, "r"), rows.empty() ? 1 : rows.back().line + 1);
      std::vector<std::string>& cells = rows.emplace_back(TableRow{line, {}}).cells;
      for (const CPLXMLNode* cell : children(row, "c")) {
        std::size_t place = 0;  // from the letters of such as AB12
        for (const char letter : value_at(cell, "r").substr(0, 3))
          place = letter >= 'A' ? 26 * place + (letter - 'A' + 1) : place;
        cells.resize(std::min(std::max(place, cells.size() + 1), most_csv_columns + 1));
        if (std::string text = text_in(cell); !text.empty()) cells.back() = std::move(text);
      }
    }
    return rows;
  }

  [[nodiscard]] std::string text_in(const CPLXMLNode* cell) const {
    const std::string type = value_at(cell, "t");
    std::string value = value_at(cell, "v");
    if (type == "inlineStr") return children(cell, "is").empty() ? "" : text_of(children(cell, "is")[0]);
    if (type == "b") return value == "1" ? "TRUE" : "FALSE";
    if (type == "s") {
      const auto index = static_cast<std::size_t>(index_at(cell, "v"));
      return index < strings_.size() ? strings_[index] : "";
    }
    if (value.empty() && type != "str" && !children(cell, "f").empty()) return "=formula without a result";
    const std::optional<double> number = type.empty() || type == "n" ? parse_number(value) : std::nullopt;
    if (!number) return value;
    const auto style = static_cast<std::size_t>(index_at(cell, "s"));
    const Shown shown = style < styles_.size() && *number >= 0 && *number < 3e6 ? styles_[style] : Shown::number;
    return shown == Shown::number ? fmt::format("{:.15g}", *number) : time_text(*number, shown);
  }

  /// Days that were added up in a formula drift by some microseconds.
  [[nodiscard]] std::string time_text(double days, Shown shown) const {
    const double hundredths = std::round(100 * days * seconds_a_day);
    const double whole = std::floor(hundredths / 100);
    const std::string fraction = hundredths == 100 * whole ? "" : fmt::format(".{:02.0f}", hundredths - 100 * whole);
    // A time without a date lies in the calendar's first year.
    if (shown == Shown::date && days >= 366)
      return format_date(whole - (counts_from_1904_ ? 24107 : 25569) * seconds_a_day) + fraction;
    const auto seconds = static_cast<std::int64_t>(whole);
    return fmt::format("{}:{:02}:{:02}{}", seconds / 3600, seconds / 60 % 60, seconds % 60, fraction);
  }

  const FileInput& file_;
  std::string root_;
  bool counts_from_1904_ = false;
  std::vector<Shown> styles_;
  std::vector<std::string> strings_;
};

}  // namespace

std::vector<Sheet> read_xlsx(const FileInput& file) { return Workbook(file).read(); }

}  // namespace spate::geo
