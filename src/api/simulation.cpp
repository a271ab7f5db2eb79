#include "spate/simulation.hpp"

#include <cstdlib>
#include <system_error>

#include "api/describe.hpp"
#include "geo/geotiff.hpp"
#include "solver/memory_check.hpp"
#include "solver/solver.hpp"

namespace spate {

ScenarioBuilder& ScenarioBuilder::set_toml(const std::string& key, const std::string& value) {
  settings_.push_back(key + "=" + value);
  return *this;
}

ScenarioBuilder& ScenarioBuilder::set(const std::string& key, double number) {
  return set_toml(key, fmt::format("{:.17e}", number));
}

ScenarioBuilder& ScenarioBuilder::set(const std::string& key, const std::string& text) {
  return set_toml(key, format_text(text));
}

ScenarioBuilder& ScenarioBuilder::set_pairs(const std::string& key, const std::vector<std::array<double, 2>>& pairs) {
  std::string text;
  for (const std::array<double, 2>& pair : pairs) text += fmt::format("[{:.17e}],", fmt::join(pair, ", "));
  return set_toml(key, "[" + text + "]");
}

ScenarioBuilder& ScenarioBuilder::set_raster(const std::string& key, const Raster& raster) {
  const Grid grid{raster.columns, raster.rows, raster.west, raster.north, raster.cell_size, raster.crs};
  if (raster.columns < 1 || raster.rows < 1 || raster.values.size() != grid.whole().size() || !(raster.cell_size > 0))
    refuse(key, "the raster has {} values for {} by {} cells of {} m. Give one for each cell, and a size above zero.",
           raster.values.size(), raster.columns, raster.rows, raster.cell_size);
  std::string folder = std::filesystem::temp_directory_path() / "spate-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::system_error(errno, std::generic_category(), folder);
  temporary_folders_.emplace_back(new std::filesystem::path(folder), [](const std::filesystem::path* path) {
    std::error_code ignored;
    std::filesystem::remove_all(*path, ignored);
    delete path;
  });
  const std::string file = folder + "/raster.tif";
  geo::write_geotiff(
      file, grid,
      [&](const Window& block) {
        std::vector<double> values(block.size());
        for (std::size_t index = 0; index < values.size(); ++index)
          values[index] = raster.values[grid.whole().index(block.cell(index))];
        return values;
      },
      key, "");
  return set(key, file);
}

struct Simulation::Parts {
  ScenarioBuilder builder;  ///< keeps its files
  Warnings warnings;
  Study study;
  std::unique_ptr<Solver> solver;
  double initial_volume = 0;

  void advance(double time, std::int64_t steps) const {
    if (solver->advance(std::min(time, study.model.end_time), never, steps).failed)
      throw NumericalError(describe_failure(*solver, study.model.grid));
  }
};

Simulation::Simulation(const ScenarioBuilder& scenario, const std::string& backend, int threads)
    : parts_(std::make_unique<Parts>()) {
  parts_->builder = scenario;
  const Scenario read = scenario.file_.empty()
                            ? parse_scenario("", "ScenarioBuilder", scenario.settings_, parts_->warnings)
                            : read_scenario(scenario.file_, scenario.settings_, parts_->warnings);
  const Backend chosen = choose_backend(backend, threads);
  parts_->study =
      build_study(read, parts_->warnings, [&](const Model& model) { require_memory_at_a_glance(model, chosen); });
  parts_->solver = make_solver(parts_->study.model, chosen);
  parts_->initial_volume = parts_->solver->sample().water.stored;
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Progress Simulation::step(std::int64_t count) {
  parts_->advance(never, std::min<std::int64_t>(count, std::numeric_limits<std::int64_t>::max() / 2));
  return progress();
}

Progress Simulation::advance_to(double time, const std::function<bool(const Progress&)>& on_progress) {
  constexpr int steps_between_calls = 32;
  while (parts_->solver->status().time < std::min(time, parts_->study.model.end_time)) {
    parts_->advance(time, steps_between_calls);
    if (on_progress && !on_progress(progress())) break;
  }
  return progress();
}

Progress Simulation::progress() const {
  const SolverStatus status = parts_->solver->status();
  return {status.time, parts_->study.model.end_time, status.steps,
          relative_error(parts_->initial_volume, parts_->solver->sample().water)};
}

Raster Simulation::read(const std::string& name) const {
  const Model& model = parts_->study.model;
  std::map<std::string, Quantity> known{{"bed", Quantity::bed},
                                        {"depth", Quantity::depth},
                                        {"discharge_x", Quantity::discharge_x},
                                        {"discharge_y", Quantity::discharge_y},
                                        {"refinement_level", Quantity::refinement_level}};
  if (model.solute) known["concentration"] = Quantity::concentration;
  for (const MapKind& kind : map_kinds) {
    if (!kind.optional || model.optional_maps.contains(kind.quantity)) known[kind.name] = kind.quantity;
  }
  if (!known.contains(name)) {
    std::string names;
    for (const auto& [each, quantity] : known) names += (names.empty() ? "" : ", ") + each;
    refuse("Simulation::read",
           "this simulation has no field '{}'. Ask for further maps with output.maps, or use one of: {}.", name, names);
  }
  const Grid& grid = model.grid;
  return {grid.columns, grid.rows,      grid.west,
          grid.north,   grid.cell_size, read_whole(*parts_->solver, grid, known[name]),
          grid.crs};
}

const std::vector<std::string>& Simulation::warnings() const { return parts_->warnings.texts(); }

}  // namespace spate
