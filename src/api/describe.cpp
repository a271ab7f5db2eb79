#include "api/describe.hpp"

#include "geo/raster.hpp"

namespace spate {

std::string format_volume(double cubic_metres) {
  return cubic_metres >= 1e6 ? fmt::format("{:.2f} million m3", cubic_metres / 1e6)
                             : fmt::format("{:.6g} m3", cubic_metres);
}

std::vector<std::string> describe(const Study& study) {
  const Grid& grid = study.model.grid;
  std::vector<std::string> lines{fmt::format("Grid: {} x {} cells of {:g} m, {} in the domain; {}", grid.columns,
                                             grid.rows, grid.cell_size, study.domain_cells, geo::crs_name(grid))};
  for (const DamFacts& dam : study.dams)
    lines.push_back(
        fmt::format("Dam '{}': {} stored at a level of {:g} m", dam.name, format_volume(dam.volume), dam.level));
  lines.push_back("Water at the start: " + format_volume(study.initial_volume));
  return lines;
}

}  // namespace spate
