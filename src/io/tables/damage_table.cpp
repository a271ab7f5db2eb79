#include "io/tables/damage_table.hpp"

#include "core/text.hpp"
#include "core/units.hpp"

namespace spate {

Series checked_damage_curve(Series rows, const Origin& origin) {
  std::stable_sort(rows.begin(), rows.end(),
                   [](const SeriesPoint& a, const SeriesPoint& b) { return a.time < b.time; });
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!(rows[row].value >= 0 && rows[row].value <= 1))
      refuse(origin,
             "the damage at a depth of {:g} m is {:g}. Give it as a share of the value, from 0 to 1; in a file, a "
             "header with % gives per cent.",
             rows[row].time, rows[row].value);
    if (row > 0 && rows[row].value < rows[row - 1].value)
      refuse(origin, "the damage falls at a depth of {:g} m. Correct it; the depth comes first.", rows[row].time);
  }
  if (rows.front().time > 0) rows.insert(rows.begin(), {0, 0});
  return rows;
}

Series read_damage_curve(const CsvTable& table) {
  const std::vector<std::size_t> numeric = table.numeric_columns();
  if (numeric.size() != 2 || table.rows() < 2)
    refuse(
        table.origin(),
        "a damage curve has two columns of numbers, and at least two rows. Keep the depth and the share of the value.");
  const std::size_t depths = table.find("depth") == numeric[1] ? numeric[1] : numeric[0];
  const std::size_t shares = numeric[0] + numeric[1] - depths;
  const NamedUnit unit = unit_in_header(table.header(depths), metres_in);
  if (unit.misfits) refuse(table.origin(), "'{}' is no unit of depth. Use m, cm or ft.", unit.name);
  const bool in_per_cent =
      table.header(shares).find('%') != std::string::npos || has_word(table.header(shares), "percent pct cent");
  Series rows;
  for (std::size_t row = 0; row < table.rows(); ++row)
    rows.push_back(
        {unit.size.value_or(1) * table.number(row, depths), table.number(row, shares) / (in_per_cent ? 100 : 1)});
  return checked_damage_curve(std::move(rows), table.origin());
}

}  // namespace spate
