#include "output/maps.hpp"

#include <fmt/format.h>

#include "geo/geotiff.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const MapKind& kind) {
  return folder / map_name(kind);
}

void write_map(ResultFolder& folder, const std::string& name, const Grid& grid, const Field& field,
               const std::string& description, const std::string& unit) {
  folder.write(name,
               [&](const std::filesystem::path& draft) { geo::write_geotiff(draft, grid, field, description, unit); });
}

void write_maps(ResultFolder& folder, const Model& model, Solver& solver) {
  const double time = solver.status().time;
  const std::string caveat =
      time < model.end_time ? fmt::format(" (INCOMPLETE: only up to {:g} s of {:g} s)", time, model.end_time) : "";
  for (const MapKind& kind : map_kinds) {
    if (kind.optional && !model.optional_maps.contains(kind.quantity)) continue;
    write_map(
        folder, map_name(kind), model.grid, [&](const Window& block) { return solver.read(kind.quantity, block); },
        kind.description + caveat, kind.unit);
  }
}

}  // namespace spate
