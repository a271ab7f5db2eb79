#include "mesh/domain.hpp"

#include <cmath>

#include "mesh/shared_dem.hpp"
#include "mesh/subgrid/subgrid.hpp"

namespace spate {

void fetch_ground(const Domain& domain, std::vector<Window> windows) {
  if (!domain.dem) return;
  for (Window& window : windows) window = domain.subgrid ? domain.subgrid->cells_read_for(window) : window;
  const auto place = [](const Window& window) {
    return std::tuple(window.row, window.column, window.width, window.height);
  };
  std::ranges::sort(windows, {}, place);
  windows.erase(std::unique(windows.begin(), windows.end()), windows.end());
  domain.dem->fetch(domain.grid, windows);
}

void fetch_ground_along(const Domain& domain, const std::vector<Polyline>& lines) {
  std::vector<Window> windows;
  for (const Polyline& line : lines) {
    for (std::size_t index = 1; index < line.size(); ++index) {
      const Box near = box_around({line[index - 1], line[index]}, 4 * domain.grid.cell_size);
      for (const Window& block : domain.grid.blocks_over(domain.grid.window_over(near))) windows.push_back(block);
    }
  }
  if (!windows.empty()) fetch_ground(domain, std::move(windows));
}

std::vector<Face> edge_faces(const Grid& grid, Side edge) {
  const bool runs_south = edge == Side::west || edge == Side::east;
  const std::int64_t across = is_high(edge) ? (runs_south ? grid.columns : grid.rows) - 1 : 0;
  std::vector<Face> faces;
  for (std::int64_t along = 0; along < (runs_south ? grid.rows : grid.columns); ++along) {
    faces.push_back({runs_south ? Cell{across, along} : Cell{along, across}, edge});
  }
  return faces;
}

std::vector<double> initial_depths(const Domain& domain, const Window& block, const std::vector<double>& bed) {
  if (domain.subgrid) return domain.subgrid->initial_depths(block, bed, domain.numerics.precision);
  std::vector<double> depths = domain.depth ? domain.depth(block) : std::vector<double>(block.size());
  const std::vector<double> levels = domain.level ? domain.level(block) : bed;
  for (std::size_t index = 0; index < depths.size(); ++index) {
    // std::max passes over nodata in its second place.
    depths[index] = std::isnan(bed[index]) ? 0 : std::max(std::max(0.0, depths[index]), levels[index] - bed[index]);
  }
  return depths;
}

}  // namespace spate
