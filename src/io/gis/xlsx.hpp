// Excel's workbooks (ECMA-376), through GDAL's zip and XML readers. GDAL's own driver for them cuts a cell down to what
// it takes the cell's format to show: a column of hours can come out as one date, without a word.
#pragma once

#include "io/inputs.hpp"
#include "io/tables/row_splitter.hpp"

namespace spate::geo {

struct Sheet {
  std::string name;
  bool hidden = false;
  std::vector<TableRow> rows;
};

/// Dates and times come as text, in full.
std::vector<Sheet> read_xlsx(const FileInput& file);

}  // namespace spate::geo
