#include "results/series_files.hpp"

#include <fmt/format.h>
#include "io/files/raw_file.hpp"

#include "results/result_folder.hpp"

namespace spate {

SeriesFiles::Table::Table(const std::filesystem::path& path, const FileMarks& marks, const SeriesTable& table)
    : file(path, !marks.empty()),
      journal(path, marks.empty() ? FileMark{} : marks.at(path.filename())),
      rows(table.rows) {
  if (marks.empty()) write(table.header);
  if (!marks.empty() && table.former_rows && start_of_file(path, table.former_header.size()) == table.former_header)
    rows = table.former_rows;
}

void SeriesFiles::Table::write(std::string_view text) {
  file.write(text);
  journal.settle(journal.settled_end(), std::as_bytes(std::span(text)));
}

SeriesFiles::SeriesFiles(const std::filesystem::path& folder, const Model& model, double initial_volume,
                         const FileMarks& marks) {
  std::vector<SeriesTable> tables = model.series_tables();
  tables.push_back({result_file::mass_balance, "time_s,volume_m3,inflow_m3,outflow_m3,relative_error\n",
                    [initial_volume](const Sample& sample) {
                      const Balance& water = sample.water;
                      return fmt::format("{:.12g},{},{},{},{:.3e}\n", sample.time, water.stored, water.inflow,
                                         water.outflow, relative_error(initial_volume, water));
                    }});
  for (const SeriesTable& table : tables)
    if (table.is_wanted) tables_.emplace_back(folder / table.file, marks, table);
}

void SeriesFiles::append(const Sample& sample) {
  for (Table& table : tables_) {
    if (const std::string rows = table.rows(sample); !rows.empty()) table.write(rows);
  }
}

void SeriesFiles::flush() {
  for (Table& table : tables_) table.file.flush();
}

void SeriesFiles::add_marks(FileMarks& marks) {
  flush();
  for (const Table& table : tables_) table.journal.add_mark(marks);
}

}  // namespace spate
