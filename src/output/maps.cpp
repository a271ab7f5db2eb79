#include "output/maps.hpp"

#include <fmt/format.h>

#include "geo/geotiff.hpp"
#include "output/result_folder.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind) {
  return folder / result_file::maps / (std::string(kind.name) + ".tif");
}

void write_map(const std::filesystem::path& path, const Grid& grid, const Field& field, const std::string& description,
               const std::string& unit) {
  replace_file(path,
               [&](const std::filesystem::path& draft) { geo::write_geotiff(draft, grid, field, description, unit); });
}

void write_maps(const std::filesystem::path& folder, const Model& model, Solver& solver) {
  const double time = solver.status().time;
  const std::string caveat =
      time < model.end_time ? fmt::format(" (INCOMPLETE: only up to {:g} s of {:g} s)", time, model.end_time) : "";
  for (const MapKind& kind : map_kinds) {
    if (kind.optional && !model.optional_maps.contains(kind.quantity)) continue;
    write_map(
        map_path(folder, kind), model.grid, [&](const Window& block) { return solver.read(kind.quantity, block); },
        kind.description + caveat, kind.unit);
  }
}

}  // namespace spate
