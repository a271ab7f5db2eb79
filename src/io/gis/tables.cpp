#include "io/gis/tables.hpp"

#include <cpl_conv.h>
#include <ogrsf_frmts.h>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "io/gis/archives.hpp"
#include "io/gis/gdal_support.hpp"
#include "io/gis/xlsx.hpp"

namespace spate::geo {
namespace {

/// OpenDocument writes a time as PT01H30M00S.
std::string as_clock(std::string cell) {
  if (!cell.starts_with("PT") || !cell.ends_with('S') || cell.find('H') > cell.find('M')) return cell;
  std::string clock = cell.substr(2, cell.size() - 3);
  std::ranges::replace_if(
      clock, [](char letter) { return letter == 'H' || letter == 'M'; }, ':');
  return clock;
}

/// All as text, since a type that GDAL guesses from the first rows would cut the later ones down to it.
std::vector<Sheet> read_through_gdal(const FileInput& file) {
  const CPLConfigOptionSetter ods_types("OGR_ODS_FIELD_TYPES", "STRING", false);
  const CPLConfigOptionSetter ods_header("OGR_ODS_HEADERS", "DISABLE", false);
  const CPLConfigOptionSetter xls_types("OGR_XLS_FIELD_TYPES", "STRING", false);
  const CPLConfigOptionSetter xls_header("OGR_XLS_HEADERS", "DISABLE", false);
  const GDALDatasetUniquePtr workbook = open_input(file, GDAL_OF_VECTOR);
  std::vector<Sheet> sheets;
  for (OGRLayer* layer : workbook->GetLayers()) {
    Sheet& sheet = sheets.emplace_back(Sheet{.name = layer->GetName()});
    for (const OGRFeatureUniquePtr& feature : *layer) {
      TableRow& row = sheet.rows.emplace_back(TableRow{static_cast<int>(feature->GetFID()), {}});
      for (int field = 0; field < std::min<int>(feature->GetFieldCount(), most_csv_columns + 1); ++field)
        row.cells.push_back(as_clock(feature->GetFieldAsString(field)));
    }
  }
  if (CPLGetLastErrorType() >= CE_Failure)
    refuse(file.origin, "'{}' is damaged or cut short ({}). Save it again.", file.path.string(), gdal_error());
  return sheets;
}

TableRows tidied(Sheet sheet, const FileInput& file) {
  for (TableRow& row : sheet.rows) {
    for (std::string& cell : row.cells) {
      cell = std::string(trim(cell));
      // A workbook keeps numbers with a decimal point, so 1.125 leaves no doubt.
      if (const SpelledNumber number = parse_spelled(cell);
          parse_number(cell) && number.with_comma && number.with_comma != number.with_point)
        cell += '0';
    }
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  std::erase_if(sheet.rows, [](const TableRow& row) { return row.cells.empty(); });
  return {fmt::format("{}, sheet '{}'", file.path.string(), sheet.name), 0, std::move(sheet.rows)};
}

TableRows choose_sheet(std::vector<Sheet> sheets, const FileInput& file) {
  std::vector<TableRows> fitting;
  std::vector<std::string> names;
  std::vector<std::string> fitting_names;
  for (Sheet& sheet : sheets) {
    names.push_back(sheet.name);
    const bool is_named = lower_case(trim(sheet.name)) == lower_case(trim(file.layer));
    if (file.layer.empty() ? sheet.hidden : !is_named) continue;
    TableRows table = tidied(std::move(sheet), file);
    if (!is_named && !holds_data(table)) continue;
    fitting.push_back(std::move(table));
    fitting_names.push_back(names.back());
  }
  if (fitting.size() == 1) return std::move(fitting[0]);
  refuse(file.origin, "'{}' has {}: '{}'. Set `sheet` to one of them, as in {{ file = \"...\", sheet = \"{}\" }}.",
         file.path.string(),
         !fitting.empty()     ? "several sheets with a table"
         : file.layer.empty() ? "no table on its sheets"
                              : fmt::format("no sheet '{}', but", file.layer),
         fmt::join(fitting.empty() ? names : fitting_names, "', '"),
         !fitting.empty() ? fitting_names[0]
         : names.empty()  ? ""
                          : names[0]);
}

}  // namespace

bool is_table(const std::filesystem::path& path) {
  return is_one_of(extension_of(path),
                   ".csv .txt .tsv .dat .prn .rdb .ts1 .xlsx .xlsm .ods .xls .wkt .xy .xyz .xyn .pli "
                   ".pliz .pol .ldb .bln .i2s .obs");
}

TableRows read_table(const FileInput& file, Warnings& warnings) {
  if (holds_files(file.path)) {
    std::vector<FileInput> tables = files_in(file);
    std::erase_if(tables, [](const FileInput& part) {
      return !is_table(part.path) || has_word(part.path.stem().string(), "readme license licence");
    });
    if (tables.size() != 1)
      refuse(file.origin, "'{}' holds {} tables, where one is needed. Name one, as in \"{}/flow.csv\".",
             file.path.string(), tables.size(), file.path.filename().string());
    return read_table(tables[0], warnings);
  }
  const std::string name = gdal_name(file.path);
  std::string bytes;
  if (name == file.path) {
    bytes = read_file_bytes(file.path, most_csv_bytes, file.origin);
  } else {
    const std::optional<std::string> packed = read_bytes(name, most_csv_bytes, file);
    if (!packed) refuse(file.origin, "the file '{}' does not exist. Check its name.", file.path.string());
    bytes = *packed;
  }
  // By the content: web pages hand out text as .xls.
  if (bytes.starts_with("PK\3\4") && extension_of(file.path) != ".ods") return choose_sheet(read_xlsx(file), file);
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    return choose_sheet(read_through_gdal(file), file);
  if (!file.layer.empty())
    refuse(file.origin, "'{}' is no workbook, and has no sheets. Remove `sheet`.", file.path.string());
  return split_table(decode_text(bytes, file.path, file.origin, warnings), file.path.string());
}

}  // namespace spate::geo
