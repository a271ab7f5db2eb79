#include "mesh/drainage/conditioning.hpp"

#include "cpu/host_memory.hpp"
#include "mesh/drainage/remove_pits.hpp"
#include "mesh/shapes.hpp"
#include "parallel/shares.hpp"

namespace spate::drainage {
namespace {

/// A field with other values in the changed cells.
Field amended(Field field, std::shared_ptr<const Conditioned> conditioned, const Grid& grid,
              double (*value_of)(const ChangedCell&)) {
  return [field = std::move(field), conditioned = std::move(conditioned), whole = grid.whole(),
          value_of](const Window& window) {
    std::vector<double> values = field(window);
    const std::vector<ChangedCell>& cells = conditioned->cells;
    const Window part = overlap(window, whole);
    for (std::int64_t row = part.row; row < part.row + part.height; ++row) {
      const std::int64_t first = row * whole.width + part.column;
      for (auto cell = std::ranges::lower_bound(cells, first, {}, &ChangedCell::index);
           cell != cells.end() && cell->index < first + part.width; ++cell)
        values[window.index({part.column + cell->index - first, row})] = value_of(*cell);
    }
    return values;
  };
}

/// The water that a conditioned run has left lies in its trenches, and is no sign of a lake.
bool starts_from_conditioned_run(const Site& site) {
  const std::optional<FileInput>& from = site.scenario.initial.from;
  std::error_code error;
  return from && std::filesystem::exists(from->path / terrain_change_map, error);
}

/// The user's edits and areas. A pond behind a levee ends beside it.
void spare_shapes(const Site& site, const ConditionInput& input, bool with_zones, Patch& patch) {
  const Grid& grid = site.domain.grid;
  const auto spare = [&](const ShapeInput& shape) {
    for_covered_cells(footprint_of(read_shapes(shape, grid, site.warnings), grid), *site.bed, [&](Cell cell) {
      const auto index = static_cast<Patch::Index>(patch.window.index(cell));
      patch.marks[index] |= mark::kept | mark::spared;
      patch.for_neighbours(index, [&](Patch::Index next) { patch.marks[next] |= mark::spared; });
      return true;
    });
  };
  for (const EditInput& edit : site.scenario.terrain.edits) spare(edit.place);
  if (input.keep) spare(*input.keep);
  if (!with_zones) return;
  for (const WaterZone& zone : site.scenario.initial.zones) spare(zone.area);
}

void count_pits_left(const Patch& patch, double cell_size, ConditioningFigures& figures) {
  const Pits left = find_pits(patch, cell_size);
  figures.pits_after = left.volume;
  for (const Pit& pit : left.list) {
    if (!pit.counts()) continue;
    if (is_spared(pit) || patch.has(static_cast<Patch::Index>(patch.window.index(pit.bottom)), mark::kept)) {
      ++figures.spared;
      continue;
    }
    ++figures.beyond_limits;
    if (pit.volume > figures.largest_beyond_limits.volume) figures.largest_beyond_limits = pit;
  }
}

Conditioned condition_whole(const Site& site, const ConditionInput& input, const PatchReader& reader, bool with_water) {
  const Grid& grid = reader.grid();
  Patch patch = reader.read(grid.whole(), with_water);
  patch.close_edges(grid.whole());
  spare_shapes(site, input, !with_water, patch);
  Conditioned result;
  ConditioningFigures& figures = result.figures;
  {
    const Pits pits = find_pits(patch, grid.cell_size);
    figures.pits_before = pits.volume;
    const std::vector<float> given = patch.heights;
    remove_pits(patch, pits.list, input, grid.cell_size);
    for (Patch::Index index = 0; index < patch.size(); ++index) {
      const float change = patch.heights[index] - given[index];
      if (change == 0 || std::isnan(change)) continue;
      result.cells.push_back({index, patch.heights[index], change});
      (change < 0 ? figures.cut : figures.filled) += std::abs(change) * grid.cell_area();
      double& deepest = change < 0 ? figures.deepest_cut : figures.deepest_fill;
      deepest = std::max<double>(deepest, std::abs(change));
    }
  }
  count_pits_left(patch, grid.cell_size, figures);
  return result;
}

}  // namespace

void require_room_to_condition(const Site& site, const ConditionInput& input) {
  constexpr double bytes_a_cell = 40;  // 18 for the cells, and the rest for the pits of a very rough DEM
  const Grid& grid = site.domain.grid;
  const double cells = static_cast<double>(grid.columns) * static_cast<double>(grid.rows);
  // The ranks on the root's node may each take a share of a quarter for the DEM's pixels.
  const double available = 0.75 * static_cast<double>(site.ranks->gather(cpu::available_host_bytes())[Ranks::root]);
  const double most_cells = std::min<double>(available / bytes_a_cell, std::numeric_limits<Patch::Index>::max());
  if (cells <= most_cells) return;
  refuse(input.origin,
         "one process must hold the whole terrain for this. Its {:.0f} million cells need {:.1f} GB of memory, and "
         "there is room for {:.0f} million. Cut it down with terrain.clip{}, or leave this key out.",
         cells / 1e6, cells * bytes_a_cell / 1e9, std::floor(most_cells / 1e6),
         site.scenario.terrain.subgrid ? "" : " or a larger terrain.cell_size");
}

std::shared_ptr<const Conditioned> condition(Site& site, const ConditionInput& input, const PatchReader& reader) {
  Ranks& ranks = *site.ranks;
  const Grid& grid = site.domain.grid;
  const bool with_water = !starts_from_conditioned_run(site);
  if (!with_water && !input.keep)
    site.warnings.add(input.origin,
                      "the run in initial.from was conditioned too, so its water does not show where the lakes are. "
                      "Name any real ones in terrain.keep.");
  reader.fetch(ranks.is_root() ? std::vector{grid.whole()} : std::vector<Window>());
  const auto result =
      std::make_shared<Conditioned>(ranks.is_root() ? condition_whole(site, input, reader, with_water) : Conditioned());
  result->figures = ranks.gather(result->figures)[Ranks::root];
  result->cells = joined(ranks, result->cells);
  site.set_bed(amended(site.domain.bed, result, grid, [](const ChangedCell& cell) -> double { return cell.height; }));
  // A trench under a given level stays as dry as its ground was.
  if (with_water && site.domain.level)
    site.domain.level = amended(site.domain.level, result, grid, [](const ChangedCell&) -> double { return NAN; });
  return result;
}

Field changes_of(const std::shared_ptr<const Conditioned>& conditioned, const Grid& grid) {
  return amended(uniform_field(NAN), conditioned, grid, [](const ChangedCell& cell) -> double { return cell.change; });
}

}  // namespace spate::drainage
