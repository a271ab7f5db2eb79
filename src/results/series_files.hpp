// The CSV files that grow as the run goes.
#pragma once

#include <list>

#include "io/files/file_journal.hpp"
#include "io/files/text_file.hpp"
#include "solver/solver.hpp"

namespace spate {

class SeriesFiles {
 public:
  /// With marks, the files are there and have been rewound to them.
  SeriesFiles(const std::filesystem::path& folder, const Model& model, double initial_volume, const FileMarks& marks);
  void append(const Sample& sample);
  void flush();
  void add_marks(FileMarks& marks);

 private:
  struct Table {
    Table(const std::filesystem::path& path, const FileMarks& marks, const SeriesTable& table);
    void write(std::string_view text);

    TextFile file;
    FileJournal journal;
    std::function<std::string(const Sample&)> rows;
  };

  std::list<Table> tables_;
};

}  // namespace spate
