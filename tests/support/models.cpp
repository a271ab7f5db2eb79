#include "support/models.hpp"
#include "mesh/fields.hpp"

#include <cmath>
#include <random>

namespace spate::test {

Field field_of(const Grid& grid, std::vector<double> values) {
  return [whole = grid.whole(), values = std::move(values)](const Window& window) {
    std::vector<double> part(window.size());
    for (std::size_t index = 0; index < part.size(); ++index) part[index] = values[whole.index(window.cell(index))];
    return part;
  };
}

Model rough_model(const RoughOptions& options) {
  Model model = verify::flat_model({0, 0}, options.columns, options.rows, 2);
  std::mt19937 random(options.seed);
  const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  const auto field = [&](const std::function<double(Point)>& function) {
    return field_of(model.grid, sampled_field(model.grid, function)(model.grid.whole()));
  };
  const double shore = std::min(0.4 * model.grid.east(), 30.0) + 1;
  model.bed = field([&](Point at) {
    const double height = 100 + std::sin(at.x / 7) * std::cos(at.y / 5) - at.x / 40 + 0.4 * share();
    return share() < 0.03 && at.x + at.y > 4 ? NAN : height;
  });
  model.level = field([&](Point at) { return at.x <= shore ? 103 : 99.5; });
  model.discharge_x = field([&](Point at) { return at.x <= shore ? share() : 0; });
  model.discharge_y = field([&](Point at) { return at.x <= shore ? share() - 0.5 : 0; });
  model.roughness_field = field([&](Point) { return 0.01 + 0.04 * share(); });
  model.solute = options.solute;
  model.concentration = field([&](Point) { return share(); });
  model.numerics.precision = options.precision;
  model.numerics.limiter = options.limiter;
  return model;
}

Model with_boundaries(Model model) {
  verify::add_boundary(model, Side::west, BoundaryType::discharge, 20);
  verify::add_boundary(model, Side::north, BoundaryType::level);
  model.boundaries.back().value = {{0, 100}, {5, 101.5}};
  verify::add_boundary(model, Side::south, BoundaryType::depth, 0.5);
  verify::add_boundary(model, Side::east, BoundaryType::open);
  OpenBoundary outlet{.type = BoundaryType::normal_depth, .value = constant_series(0.01)};
  for (std::vector<Face>& faces = model.boundaries.back().faces; outlet.faces.size() + 1 < faces.size();
       faces.pop_back())
    outlet.faces.push_back(faces.back());
  model.boundaries.push_back(outlet);
  const std::vector<double> bed = model.bed(model.grid.whole());
  for (OpenBoundary& boundary : model.boundaries) {
    boundary.concentration = constant_series(0.5);
    std::erase_if(boundary.faces,
                  [&](const Face& face) { return std::isnan(bed[model.grid.whole().index(face.cell)]); });
  }
  std::erase_if(model.boundaries, [](const OpenBoundary& boundary) { return boundary.faces.empty(); });
  return model;
}

Model with_study_features(Model model) {
  const Grid& grid = model.grid;
  std::vector<double> bed = model.bed(grid.whole());
  const auto cells_in = [&](Window window) {
    std::vector<Cell> cells;
    for (std::size_t index = 0; index < window.size(); ++index) {
      if (!std::isnan(bed[grid.whole().index(window.cell(index))])) cells.push_back(window.cell(index));
    }
    return cells;
  };
  model.inflows = {{cells_in({14, 14, 4, 4}), {{0, 0}, {2, 3}}, constant_series(0.7), {}},
                   {cells_in({15, 15, 2, 2}), constant_series(1), {}, constant_series(0.1)}};
  model.rain = {{0, 1e-3}, {3, 0}};
  model.infiltration = sampled_field(grid, [](Point at) { return at.x * 1e-5; });
  model.sections = {{"across", {}}};
  for (const Cell& cell : cells_in({15, 0, 1, grid.rows})) model.sections[0].faces.push_back({cell, Side::east});

  model.dams = {{.breach = {104, 99, 8, 1, 1.5}, .start = 0.4},
                {.breach = {104, 99, 20, 0, 0}, .trigger_level = 99, .trigger_cell = cells_in({21, 8, 2, 4})[0]}};
  for (std::size_t index = 0; index < 2; ++index) {
    for (const Cell& cell : cells_in({index == 0 ? 19 : 23, 0, 1, grid.rows})) {
      double& height = bed[grid.whole().index(cell)];
      model.dams[index].parts.push_back({cell, height, 104, 2.0 * static_cast<double>(cell.row - 9)});
      height = 104;
    }
  }
  model.bed = field_of(grid, bed);
  for (const QuantityKind& kind : map_kinds) {
    if (kind.is_optional() && (model.solute || kind.name != quantity::max_concentration))
      model.optional_maps.insert(kind.name);
  }
  return model;
}

Model resting_lakes_model(int shift, Precision precision) {
  Model model = verify::flat_model({-2.0 * shift, 0}, 160 + shift, 40, 2, {.precision = precision});
  model.bed = sampled_field(model.grid, [](Point at) {
    const bool barrier = (at.x > 126 && at.x < 128) || (at.x > 200 && at.x < 204);
    const double depth = at.x > 204 ? 40 : 3;
    return at.x < 0  ? NAN
           : barrier ? 2110
                     : 2100 - depth * (1 + std::sin(at.x / 9) * std::cos(at.y / 7) + 0.3 * std::sin(at.x * at.y));
  });
  model.level = sampled_field(model.grid, [](Point at) {
    return length(at - Point{12, 12}) < 6 ? 2101 : at.x < 126 ? 2100.3 : 2099.1;
  });
  model.roughness = 0.03;
  model.dams = {{.breach = {2110, 2097, 200, 0, 0}, .start = 1}};
  for (int row = 0; row < 40; ++row) model.dams[0].parts.push_back({{63 + shift, row}, 2097, 2110, 2.0 * (row - 20)});
  return model;
}

Model adaptive_lake_model(int columns, int rows, int block, Precision precision) {
  Model model = verify::flat_model({0, 0}, columns, rows, 2, {.precision = precision});
  const Point middle{1.4 * columns, 1.0 * rows};
  model.bed = sampled_field(model.grid, [](Point at) { return length(at - Point{9, 9}) < 3 ? NAN : 92 + at.x / 500; });
  model.level = sampled_field(model.grid, [=](Point at) {
    return length(at - middle) < 6 ? 102.5 : at.x < 40 ? 102.2 : 102;
  });
  model.roughness_field = sampled_field(model.grid, [](Point at) { return 0.02 + at.y / 1e4; });
  model.solute = true;
  model.concentration = sampled_field(model.grid, [=](Point at) { return length(at - middle) < 10 ? 1 : 0.25; });
  verify::add_boundary(model, Side::west, BoundaryType::discharge, 20);
  model = with_study_features(model);
  model.infiltration = sampled_field(model.grid, [](Point at) { return at.x < 10 ? 1e-4 : 0; });
  model.gauges = {{"far", {columns - 9, 3}}};
  model.adaptivity = {3, 1e-3, block};
  return model;
}

Model on_subgrid(Model model, int ratio) {
  Warnings warnings;
  return with_subgrid(std::move(model), ratio, {}, warnings);
}

namespace {

Model example_with(Words settings) {
  settings.emplace_back("!exposure");
  static Warnings warnings;
  return set_up(read_scenario(std::filesystem::path(SPATE_SOURCE_DIR) / "data/valley.toml", settings, warnings),
                warnings);
}

}  // namespace

Model subgrid_study(Precision precision) {
  return example_with(
      {"terrain.subgrid=true", "terrain.cell_size=400", "dam.0.failure=breach",
       "dam.0.breach={duration=60,bottom_width=2000}", "dam.0.concentration=2", "rain.rate=200", "rain.infiltration=30",
       "boundary=[{edge='all',type='open'},{edge='north',type='level',level=400,absorbing=true}]",
       "friction.zone=[{area=[[739000,4044000],[742000,4044000],[742000,4046000]],coefficient=0.1}]",
       "output.maps=['duration','hazard_aidr']", std::string("numerics.precision=") + name_of(precision)});
}

Model reservoir_study(const std::string& routing) {
  return example_with({"terrain.subgrid=true", "terrain.cell_size=300", "dam.0.routing=" + routing, "dam.0.volume=60e6",
                       "dam.0.height=70", "dam.0.failure=breach",
                       "dam.0.breach={duration=60,mode='piping',growth='sine'}", "dam.0.inflow=200",
                       "dam.0.spillway={level=488,width=40}", "dam.0.concentration=2", "time.spin_up=20",
                       "numerics.precision=double"});
}

std::vector<Model> structure_models() {
  static Warnings warnings;
  const Scenario scenario =
      parse_scenario(R"(
terrain.dem = "valley_dem.tif"
initial.depth = 1
time.end = 1
weir = [{line = [[20, -1], [43, 73]], crest = [101.5, 102.5], start = 0.3, breach = {bottom_width = 9, duration = 1}},
        {line = [[2, 50], [21, 47]], crest = 103.1, failure = "instant", trigger_level = 102.9}]
bridge = [{line = [[15, 0], [16, 40]], soffit = 101.5, deck = 102.7, pier_blockage = 0.1},
          {line = [[64, 0], [64, 72]], soffit = 99.4, deck = 100}]
culvert = [{line = [[9, 13], [115, 61]], diameter = 1.5, barrels = 2},
           {line = [[11, 13], [91, 9]], width = 2, height = 1, flap = true},
           {line = [[51, 41], [25, 63]], diameter = 1}]
)",
                     std::filesystem::path(SPATE_SOURCE_DIR) / "data/structures.toml", {}, warnings);
  Model model = rough_model({.columns = 66, .rows = 36, .solute = true});
  std::vector<double> bed = model.bed(model.grid.whole());
  for (const StructureInput& culvert : scenario.culvert_inputs) {
    for (const Point end : culvert.line.points) {
      double& height = bed[model.grid.whole().index(model.grid.cell_at(end).value_or(Cell{}))];
      height = std::fmin(height, 100);
    }
  }
  model.bed = field_of(model.grid, bed);
  static_cast<Crests&>(model) = scenario;
  static_cast<Culverts&>(model) = scenario;
  Site site{scenario, model, warnings, std::make_shared<BlockCache>(model.grid, model.bed)};
  for (const auto stage : {&Process::open_fields, &Process::place}) {
    (static_cast<Crests&>(model).*stage)(site);
    (static_cast<Culverts&>(model).*stage)(site);
  }
  std::vector models{model, on_subgrid(model, 2), model, model};
  models[2].numerics = defaults_of(Scheme::prebalanced);
  models[2].numerics.precision = Precision::float64;
  models[3].viscosity = models[3].diffusivity = 0.5;
  return models;
}

std::vector<Model> with_each_method(const Model& model) {
  std::vector<Model> models(6, model);
  for (const Scheme scheme : {Scheme::prebalanced, Scheme::hydrostatic, Scheme::godunov})
    models[static_cast<int>(scheme)].numerics = defaults_of(scheme);
  models[0].numerics.method = {.flux = Flux::force,
                               .friction_solver = FrictionSolver::trapezoidal,
                               .strang_splitting = true,
                               .divergence_slope = true};
  models[2].darcy = true;
  models[2].viscosity = models[2].law_viscosity = 0.05;
  models[3].numerics.method.flux_correction = FluxCorrection::none;
  models[4].numerics.method.flux_correction = FluxCorrection::iterative;
  models[5].viscosity = 0.5;
  models[5].diffusivity = 12;
  for (Model& each : models) each.numerics.precision = model.numerics.precision;
  return models;
}

geo::RainMaps passing_shower(const Grid& grid, double pixel_size, double seconds, double peak) {
  const Point along{std::cos(0.4), std::sin(0.4)};
  const Box box = grid.box();
  const auto count = static_cast<std::int64_t>(length(box.size()) / pixel_size) + 2;
  const Point middle{0.5 * static_cast<double>(count), 0.5 * static_cast<double>(count)};
  geo::RainMaps maps{.pixels = {0, 0, count, count}, .pixel_at = [=](Point at) {
                       const Point from_centre = (1 / pixel_size) * (at - box.centre());
                       return middle + Point{dot(along, from_centre), cross(along, from_centre)};
                     }};
  for (const int part : {0, 1, 2, 3, 5, 6, 7, 8}) maps.spans.push_back({part * seconds / 9, (part + 1) * seconds / 9});
  maps.read = [=, pixels = maps.pixels, pixel_at = maps.pixel_at](std::size_t map) {
    const Point eye = pixel_at({box.least.x + (static_cast<double>(map) + 0.5) / 8 * box.size().x, box.centre().y});
    std::vector<double> rates(pixels.size());
    for (std::size_t index = 0; index < rates.size(); ++index) {
      const Cell pixel = pixels.cell(index);
      const Point centre{static_cast<double>(pixel.column) + 0.5, static_cast<double>(pixel.row) + 0.5};
      rates[index] = peak * std::max(1 - length(centre - eye) * pixel_size / (0.2 * box.size().x), 0.0);
    }
    return rates;
  };
  return maps;
}

std::vector<Model> shower_models(int columns, int rows) {
  Model ground = rough_model({.columns = columns, .rows = rows, .solute = true});
  ground.level = sampled_field(ground.grid, [](Point at) { return at.x < 12 ? 101 : 0; });
  ground.numerics.dry_depth = 1e-5;
  ground.end_time = 1e7;
  ground.set_storm(passing_shower(ground.grid, 7, 2.7, 4000), ground);
  std::vector<Model> models(2, ground);
  models[0].infiltration = sampled_field(ground.grid, [](Point at) { return at.y < 8 ? 0 : 2e-7 * at.y; });
  models[0].suction = sampled_field(ground.grid, [](Point at) { return 0.01 + 1e-4 * at.x; });
  models[1].curve_number =
      sampled_field(ground.grid, [](Point at) { return std::clamp(100.2 - at.y / 10, 60.0, 100.0); });
  models.push_back(on_subgrid(models[0], 2));
  models.push_back(models[0]);
  models.back().numerics = defaults_of(Scheme::hydrostatic);
  models.back().numerics.precision = Precision::float64;
  return models;
}

Fields read_all(const verify::Trial& trial, const Model& model) {
  Fields fields;
  for (const Quantity quantity : {quantity::bed, quantity::depth, quantity::discharge_x, quantity::discharge_y,
                                  quantity::max_total_depth, quantity::max_depth, quantity::max_level,
                                  quantity::max_speed, quantity::arrival_time, quantity::wave_arrival_time}) {
    fields[quantity] = trial.read(quantity);
  }
  for (const Quantity quantity : model.optional_maps) fields[quantity] = trial.read(quantity);
  if (model.solute) fields[quantity::concentration] = trial.read(quantity::concentration);
  return fields;
}

Fields run_and_read(const Model& model, const Backend& backend, std::int64_t steps) {
  verify::Trial trial(model, backend);
  trial.run_steps(steps);
  return read_all(trial, model);
}

std::unique_ptr<SavedState> state_of(Solver& solver, const Model& model) {
  return std::make_unique<SavedState>(
      SavedState{solver.records(),
                 [&solver, names = saved_field_names(model)](const std::string& name, const Window& block) {
                   return solver.read_saved(std::ranges::find(names, name) - names.begin(), block);
                 },
                 [](const std::string& /*name*/) { return true; }});
}

std::vector<double> figures_of(const Sample& sample) {
  std::vector figures{sample.time, sample.waiting_solute};
  for (const Balance& balance : {sample.water, sample.solute})
    figures.insert(figures.end(), {balance.stored, balance.inflow, balance.outflow});
  figures.insert(figures.end(), sample.reservoirs.begin(), sample.reservoirs.end());
  for (const CellSample& gauge : sample.gauges)
    figures.insert(figures.end(), {gauge.depth, gauge.discharge_x, gauge.discharge_y});
  for (const auto& [kind, lines] : sample.lines) {
    for (const SectionSample& line : lines) figures.insert(figures.end(), {line.discharge, line.volume});
  }
  for (const StructureSample& each : sample.structures)
    figures.insert(figures.end(), {each.flow.discharge, each.flow.volume, each.levels[0], each.levels[1]});
  return figures;
}

double largest_gap(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size()) return INFINITY;
  double gap = 0;
  for (std::size_t index = 0; index < a.size(); ++index) {
    if (std::isnan(a[index]) != std::isnan(b[index]) || std::isinf(a[index])) return INFINITY;
    gap = std::fmax(gap, std::abs(a[index] - b[index]));
  }
  return gap;
}

double largest_gap(const Fields& a, const Fields& b) {
  double gap = 0;
  for (const auto& [quantity, values] : a) gap = std::max(gap, largest_gap(values, b.at(quantity)));
  return gap;
}

}  // namespace spate::test
