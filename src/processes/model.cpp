#include "processes/model.hpp"

#include <numeric>

#include "core/text.hpp"
#include "mesh/ground.hpp"
#include "mesh/initial_water.hpp"
#include "parallel/shares.hpp"

namespace spate {
namespace {

std::int64_t cells_with_data(const std::vector<double>& bed) {
  return std::ranges::count_if(bed, [](double height) { return !is_nodata(height); });
}

/// Reads every field once, so that bad values are refused before anything is written.
void survey(const Scenario& scenario, Model& model, Warnings& warnings, Ranks& ranks) {
  bool has_water = false;
  for (const Window& block : own_blocks(model.grid, ranks)) {
    const std::vector<double> bed = model.bed(block);
    const std::int64_t cells = cells_with_data(bed);
    if (cells == 0) continue;
    model.domain_cells += cells;
    if (model.level || model.depth) {
      const std::vector<double> depths = initial_depths(model, block, bed);
      has_water = has_water || std::ranges::any_of(depths, [](double depth) { return depth > 0; });
    }
    for (const Field* field : {&model.roughness_field, &model.discharge_x, &model.discharge_y, &model.concentration,
                               &model.infiltration, &model.suction, &model.curve_number}) {
      if (*field) (*field)(block);
    }
  }
  pool_warnings(ranks, warnings);
  model.domain_cells = ranks.sum(model.domain_cells);
  const bool initial_gives_water = ranks.sum(has_water ? 1 : 0) > 0;
  if (model.domain_cells == 0)
    refuse(scenario.terrain.origin(), "the grid holds only nodata. Check the DEM, its nodata value and terrain.clip.");
  if (scenario.initial.from && !initial_gives_water)
    warnings.add(scenario.initial.from->origin, "that run left no water on this grid.");
  const std::optional<FieldInput>& water = scenario.initial.level ? scenario.initial.level : scenario.initial.depth;
  if (water && !initial_gives_water && (scenario.initial.level || water->raster)) {
    warnings.add(water->origin, "it puts no water on the grid: it lies below the ground, or off the DEM.");
  }
}

/// Block by block in one order, so that the ranks do not change its rounding.
void measure_water(Model& model, Ranks& ranks) {
  std::vector<double> sums;
  for (const Window& block : own_blocks(model.grid, ranks)) {
    const std::vector<double> bed = model.bed(block);
    if (std::ranges::all_of(bed, [](double height) { return is_nodata(height); })) continue;
    double sum = 0;
    for (const double depth : initial_depths(model, block, bed)) {
      if (depth != 0) sum += depth;
    }
    sums.push_back(sum);
  }
  sums = joined(ranks, sums);
  model.initial_volume = std::accumulate(sums.begin(), sums.end(), 0.0) * model.grid.cell_area();
  model.wet_share =
      1 - static_cast<double>(std::ranges::count(sums, 0.0)) / std::max(static_cast<double>(sums.size()), 1.0);
}

int subgrid_ratio(const TerrainInput& terrain, double pixel_size, Warnings& warnings) {
  constexpr int largest = 256;
  const double wanted = terrain.cell_size.value_or(pixel_size);
  const double ratio = std::round(wanted / pixel_size);
  if (ratio < 2 || ratio > largest) {
    refuse(terrain.subgrid_origin,
           "a cell must be 2 to {} of the DEM's pixels wide, and these are {:g} m. Set terrain.cell_size between {:g} "
           "and {:g}, or leave this key out.",
           largest, pixel_size, 2 * pixel_size, largest * pixel_size);
  }
  if (std::abs(ratio * pixel_size / wanted - 1) > 0.01)
    warnings.add(terrain.subgrid_origin, "a cell holds whole pixels of {:g} m, so the cells are {:g} m and not {:g} m.",
                 pixel_size, ratio * pixel_size, wanted);
  return static_cast<int>(ratio);
}

/// For a glance at its size, before the pixels are read.
Domain outline_on_cells(Domain domain, int ratio) {
  domain.subgrid = std::make_shared<Subgrid>(domain, ratio, PixelMarks{});
  domain.grid = domain.subgrid->grid();
  domain.bed = [bed = domain.bed, ratio](const Window& one) {
    return bed({one.column * ratio, one.row * ratio, 1, 1});
  };
  return domain;
}

}  // namespace

Model with_subgrid(Model pixels, int ratio, const ScenarioBase& scenario, Warnings& warnings, Ranks& ranks) {
  PixelMarks marks;
  for (const Process* process : pixels.processes()) process->mark_pixels(marks);
  Model model = pixels;
  move_to_cells(model, std::make_shared<Subgrid>(pixels, ratio, std::move(marks)));
  model.on_pixels = std::make_shared<const Model>(std::move(pixels));
  Site cells{scenario, model, warnings, std::make_shared<BlockCache>(model.grid, model.bed)};
  cells.ranks = &ranks;
  const std::vector<Window> blocks = own_blocks(model.grid, ranks);
  std::vector<Window> needed = blocks;
  if (const Window band = band_of(model.as_mapped().grid.whole(), ranks.rank, ranks.size); band.size() > 0)
    needed.push_back(model.subgrid->cells_over(band));  // for the results
  fetch_ground(model, needed);
  for (Process* process : model.processes()) process->move_to_cells(*model.subgrid, cells);
  model.domain_cells = 0;
  for (const Window& block : blocks) model.domain_cells += cells_with_data(model.bed(block));
  model.domain_cells = ranks.sum(model.domain_cells);
  measure_water(model, ranks);
  return model;
}

Scenario read_scenario(const std::filesystem::path& path, const Words& settings, Warnings& warnings, StudyKeys study) {
  return parse_scenario(read_text(path, most_scenario_bytes, "Scenario", warnings), path, settings, warnings, study);
}

Scenario parse_scenario(const std::string& text, const std::filesystem::path& path, const Words& settings,
                        Warnings& warnings, StudyKeys study) {
  Processes list;
  ProcessTables tables{.read = [&](Table& root) {
    for (Process* process : list.processes()) process->read(root);
  }};
  for (const Process* process : list.processes()) process->name_tables(tables.inputs, tables.outputs);
  ScenarioBase base = parse_tables(text, path, settings, tables, study, warnings);
  return {std::move(base), std::move(list)};
}

Model set_up(const Scenario& scenario, Warnings& warnings, const std::function<void(const Domain&)>& check_size,
             Ranks& ranks) {
  Model model(scenario, scenario);
  Site site{.scenario = scenario, .domain = model, .warnings = warnings, .ranks = &ranks};
  const std::function<void()> inspect_terrain = open_ground(site);
  for (Process* process : model.processes()) process->open_fields(site);
  open_initial_water(site);
  const int ratio = scenario.terrain.subgrid ? subgrid_ratio(scenario.terrain, model.grid.cell_size, warnings) : 1;
  if (check_size) check_size(ratio > 1 ? outline_on_cells(model, ratio) : Domain(model));

  inspect_terrain();
  survey(scenario, model, warnings, ranks);
  check_ground_shapes(site);
  warn_of_dry_zones(site);
  site.domain_cells = model.domain_cells;
  site.waterworks = [&] {
    Waterworks works;
    for (const Process* process : model.processes()) process->name_works(site, works);
    return works;
  };
  for (Process* process : model.processes()) process->place(site);

  if (model.ends_by_itself) {
    const Timing timing = model.whole_timing({});
    model.end_time = 10 * std::max(timing.last_event, timing.last_rise) + longest_settling(model.grid);
  }
  measure_water(model, ranks);
  pool_warnings(ranks, warnings);
  if (model.initial_volume == 0 &&
      std::ranges::none_of(model.processes(), [&](const Process* process) { return process->brings_water(site); })) {
    refuse(scenario.path.string(),
           "there is no water: the grid starts dry and nothing flows in. Add a [[dam]], an [initial] level above the "
           "ground, an [[inflow]], [rain] or a [[boundary]] that brings water.");
  }
  return ratio > 1 ? with_subgrid(std::move(model), ratio, scenario, warnings, ranks) : model;
}

}  // namespace spate
