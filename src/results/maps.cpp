#include "results/maps.hpp"

#include <fmt/format.h>

#include "io/gis/geotiff.hpp"
#include "mesh/fields.hpp"

namespace spate {

std::filesystem::path map_path(const std::filesystem::path& folder, const QuantityKind& kind) {
  return folder / map_name(kind);
}

void write_map(ResultFolder& folder, const std::string& name, const Grid& grid, const Field& field,
               const std::string& description, const std::string& unit) {
  folder.write(name, [&](const std::filesystem::path& draft) {
    geo::write_geotiff(draft, grid, packed(field), description, unit);
  });
}

void write_maps(ResultFolder& folder, MappedResults& results, std::optional<double> cut_off_at) {
  const Model& model = results.model();
  const std::string caveat = !cut_off_at
                                 ? ""
                                 : fmt::format(" (INCOMPLETE: only up to {:g} s{})", *cut_off_at,
                                               model.ends_by_itself ? "" : fmt::format(" of {:g} s", model.end_time));
  for (const QuantityKind& kind : quantities_of(model)) {
    if (!kind.is_map) continue;
    folder.write(map_name(kind), [&](const std::filesystem::path& draft) {
      geo::write_geotiff(draft, model.grid, results.packed(kind.name), kind.description + caveat, kind.unit);
    });
  }
  if (model.conditioned)
    write_map(folder, terrain_change_map, model.grid, changes_of(model.conditioned, model.grid),
              "change of the ground by terrain.condition", "m");
}

}  // namespace spate
