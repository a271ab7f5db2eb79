#include "model/dams.hpp"

#include <cmath>

#include "model/lines.hpp"
#include "model/reservoir.hpp"

namespace spate {
namespace {

/// A field, which may be empty, changed in the given cells.
Field changed_in(Field field, std::shared_ptr<const CellSet> cells, std::function<double(double)> change) {
  return [field = std::move(field), cells = std::move(cells), change = std::move(change)](const Window& window) {
    std::vector<double> values = field ? field(window) : std::vector<double>(window.size(), NAN);
    cells->for_members(window, [&](std::size_t index) { values[index] = change(values[index]); });
    return values;
  };
}

}  // namespace

void add_dams(const Scenario& scenario, Study& study, Warnings& warnings) {
  std::vector<DamSite> sites;
  Barriers barriers;
  for (const DamInput& dam : scenario.dams) {
    sites.push_back(find_site(dam, *study.bed));
    for (const Face& face : sites.back().faces) barriers.insert({face, reversed(face)});
  }
  Model& model = study.model;
  for (std::size_t index = 0; index < sites.size(); ++index) {
    const DamInput& dam = scenario.dams[index];
    const Reservoir reservoir = fill_reservoir(dam, sites[index], barriers, *study.bed, warnings);
    const auto cells = std::make_shared<const CellSet>(reservoir.cells);
    model.level = changed_in(model.level, cells, [level = dam.level](double other) { return std::fmax(level, other); });
    if (dam.concentration)
      model.concentration =
          changed_in(model.concentration, cells, [value = *dam.concentration](double) { return value; });
    study.dams.push_back({dam.name, dam.level, reservoir.volume});
  }
}

}  // namespace spate
