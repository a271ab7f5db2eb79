#include "output/maps.hpp"

#include "geo/geotiff.hpp"
#include "output/result_folder.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind) {
  return folder / result_file::maps / (std::string(kind.name) + ".tif");
}

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver) {
  for (const MapKind& kind : map_kinds) {
    if (kind.optional && !model.optional_maps.contains(kind.quantity)) continue;
    geo::write_geotiff(
        map_path(folder, kind), model.grid, [&](const Window& block) { return solver.read(kind.quantity, block); },
        kind.description, kind.unit);
  }
}

}  // namespace spate
