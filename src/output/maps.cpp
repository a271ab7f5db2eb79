#include "output/maps.hpp"

#include <algorithm>
#include <cmath>

#include "geo/geotiff.hpp"
#include "output/result_folder.hpp"

namespace spate {

const std::vector<MapKind>& map_kinds() {
  static const std::vector<MapKind> kinds{
      {"max_total_depth", Quantity::max_total_depth, "maximum total depth D", "m"},
      {"max_depth", Quantity::max_depth, "maximum depth", "m"},
      {"max_level", Quantity::max_level, "maximum water level", "m"},
      {"max_speed", Quantity::max_speed, "maximum speed", "m/s"},
      {"arrival_time", Quantity::arrival_time, "time at which the arrival depth is reached", "s"},
  };
  return kinds;
}

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind) {
  return folder / result_file::maps / (std::string(kind.name) + ".tif");
}

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver) {
  for (const MapKind& kind : map_kinds()) {
    geo::write_geotiff(
        map_path(folder, kind), model.grid, [&](const Window& block) { return solver.read(kind.quantity, block); },
        kind.description, kind.unit);
  }
}

double flooded_area(const Model& model, Solver& solver) {
  std::int64_t cells = 0;
  for (const Window& block : model.grid.blocks()) {
    cells += std::ranges::count_if(solver.read(Quantity::arrival_time, block),
                                   [](double time) { return !std::isnan(time); });
  }
  return static_cast<double>(cells) * model.grid.cell_area();
}

}  // namespace spate
