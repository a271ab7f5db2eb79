// Tables by level: a reservoir's storage, and a spillway's rating.
#pragma once

#include "core/series.hpp"
#include "io/tables/csv.hpp"

namespace spate {

enum class ByLevel : std::uint8_t { volume, discharge };

/// The levels take the place of a series' times. They may be given rising or falling. Refuses values that fall as the
/// level rises.
Series checked_level_table(Series rows, ByLevel kind, const Origin& origin);

/// In SI units. A table of areas is summed up to volumes.
Series read_level_table(const CsvTable& table, ByLevel kind);

}  // namespace spate
