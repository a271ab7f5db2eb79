// The CSV files that grow as the run goes.
#pragma once

#include "output/file_ledger.hpp"
#include "output/text_file.hpp"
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
    Table(const std::filesystem::path& path, const FileMarks& marks, std::string_view header);
    void write(std::string_view text);

    TextFile file;
    FileLedger ledger;
  };

  const Model* model_;
  double initial_volume_;
  Table gauges_, sections_, dams_, mass_balance_;
};

}  // namespace spate
