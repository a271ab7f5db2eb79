#include "io/tables/level_table.hpp"

#include "core/text.hpp"
#include "core/units.hpp"

namespace spate {
namespace {

Series rising(Series rows, std::string_view what, const Origin& origin) {
  if (rows.size() < 2) refuse(origin, "a curve needs two rows or more. Give the {} at several levels.", what);
  if (rows.front().time > rows.back().time) std::ranges::reverse(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  if (rows.front().value < 0) refuse(origin, "the {} at {:g} m is negative. Correct it.", what, rows.front().time);
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const SeriesPoint& below = rows[row - 1];
    const SeriesPoint& above = rows[row];
    if (above.time <= below.time)
      refuse(origin, "the level {:g} m comes after {:g} m. Give each level once and in order, before its {}.",
             above.time, below.time, what);
    if (above.value < below.value)
      refuse(origin, "the {} falls from {:g} to {:g} as the level rises from {:g} to {:g} m. Correct one of the two.",
             what, below.value, above.value, below.time, above.time);
  }
  if (rows.back().value == rows.front().value && what != "area")
    refuse(origin, "the {} does not rise with the level. Check the columns.", what);
  return rows;
}

/// The area is linear between the rows, and so the volume is not.
Series volumes_under(const Series& areas) {
  constexpr int pieces = 16;
  Series volumes{{areas.front().time, 0}};
  for (std::size_t row = 1; row < areas.size(); ++row) {
    for (int piece = 1; piece <= pieces; ++piece) {
      const SeriesPoint below = volumes.back();
      const double level = std::lerp(areas[row - 1].time, areas[row].time, static_cast<double>(piece) / pieces);
      volumes.push_back({level, below.value + view(areas).mean(below.time, level) * (level - below.time)});
    }
  }
  return volumes;
}

std::optional<double> unit_of(const CsvTable& table, std::size_t column, UnitSize size_of, std::string_view usual) {
  const NamedUnit unit = unit_in_header(table.header(column), size_of);
  if (unit.misfits)
    refuse(table.origin(), "the unit in '{}' is unknown, or of another kind. Convert the column to {}, and head it so.",
           table.header(column), usual);
  return unit.size;
}

struct LevelColumns {
  std::size_t level, value;
  bool holds_areas;
};

LevelColumns find_columns(const CsvTable& table, ByLevel kind) {
  std::vector<std::size_t> numeric = table.numeric_columns();
  const auto take = [&](std::string_view words, UnitSize size_of) -> std::optional<std::size_t> {
    std::vector<std::size_t> found;
    for (const bool by_unit : {false, true}) {
      if (!found.empty()) break;
      std::ranges::copy_if(numeric, std::back_inserter(found), [&](std::size_t column) {
        return by_unit ? unit_in_header(table.header(column), size_of).size.has_value()
                       : has_word(table.header(column), words);
      });
    }
    if (found.size() > 1)
      refuse(table.origin(), "it is not clear which of the columns {} to use. Keep one of them.", table.labels(found));
    if (found.empty()) return {};
    std::erase(numeric, found[0]);
    return found[0];
  };
  const bool just_two = numeric.size() == 2;
  std::optional<std::size_t> value = kind == ByLevel::volume
                                         ? take("volume vol storage capacity content contents volumen", volume_in)
                                         : take("discharge flow outflow q debit abfluss caudal", discharge_in);
  const std::optional<std::size_t> area =
      kind == ByLevel::volume ? take("area superficie flaeche", area_in) : std::nullopt;
  std::optional<std::size_t> level = take("level elevation elev el stage wse rl cota cote z", metres_in);
  const bool holds_areas = !value && area;
  if (holds_areas) value = area;
  if (just_two && !level && !numeric.empty()) level = numeric.front();
  if (just_two && !value && !numeric.empty()) value = numeric.back();
  if (!level || !value)
    refuse(table.origin(), "it is not clear which columns to use. Head two columns of numbers 'level' and {}.",
           kind == ByLevel::volume ? "'volume' or 'area'" : "'discharge'");
  return {*level, *value, holds_areas};
}

}  // namespace

Series checked_level_table(Series rows, ByLevel kind, const Origin& origin) {
  return rising(std::move(rows), kind == ByLevel::volume ? "volume" : "discharge", origin);
}

Series read_level_table(const CsvTable& table, ByLevel kind) {
  const LevelColumns columns = find_columns(table, kind);
  const double metres = unit_of(table, columns.level, metres_in, "m").value_or(1);
  const std::optional<double> size = columns.holds_areas       ? unit_of(table, columns.value, area_in, "m2")
                                     : kind == ByLevel::volume ? unit_of(table, columns.value, volume_in, "m3")
                                                               : unit_of(table, columns.value, discharge_in, "m3/s");
  if (metres != 1 && !size)
    refuse(table.origin(), "the levels are not in metres, and {} has no unit. Add it to the header, in brackets.",
           table.label(columns.value));
  Series rows;
  for (std::size_t row = 0; row < table.rows(); ++row)
    rows.push_back({metres * table.number(row, columns.level), size.value_or(1) * table.number(row, columns.value)});
  return columns.holds_areas ? volumes_under(rising(std::move(rows), "area", table.origin()))
                             : checked_level_table(std::move(rows), kind, table.origin());
}

}  // namespace spate
