// The rows of a text file or of a workbook's sheet.
#pragma once

#include "io/inputs.hpp"
#include "io/tables/csv.hpp"

namespace spate::geo {

/// By its extension: whether shapes in it are rows of coordinates, and not a GIS's format.
bool is_table(const std::filesystem::path& path);

/// Of a workbook, the sheet that the input names as its layer, or else the only one with a table.
TableRows read_table(const FileInput& file, Warnings& warnings);

}  // namespace spate::geo
