#include "spate/simulation.hpp"

#include <cstdlib>
#include <system_error>

#include "io/gis/geotiff.hpp"
#include "mesh/fields.hpp"
#include "run/describe.hpp"
#include "solver/mapped_results.hpp"
#include "solver/memory_check.hpp"
#include "solver/stepper.hpp"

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
  geo::write_geotiff(file, grid, packed([&](const Window& block) {
                       std::vector<double> values(block.size());
                       for (std::size_t index = 0; index < values.size(); ++index)
                         values[index] = raster.values[grid.whole().index(block.cell(index))];
                       return values;
                     }),
                     key, "");
  return set(key, file);
}

struct Simulation::Parts {
  ScenarioBuilder builder;  ///< keeps its files
  Warnings warnings;
  Model model;
  std::unique_ptr<Solver> solver;
  double initial_volume = 0;

  void require_sound(const SolverStatus& status) const {
    if (status.failed) throw NumericalError(describe_failure(*solver, model.grid));
  }
};

Simulation::Simulation(const ScenarioBuilder& scenario, const std::string& backend, int threads)
    : parts_(std::make_unique<Parts>()) {
  parts_->builder = scenario;
  const Scenario read = scenario.file_.empty()
                            ? parse_scenario("", "ScenarioBuilder", scenario.settings_, parts_->warnings)
                            : read_scenario(scenario.file_, scenario.settings_, parts_->warnings);
  const Backend chosen = choose_backend(backend, threads);
  parts_->model =
      set_up(read, parts_->warnings, [&](const Domain& domain) { require_memory_at_a_glance(domain, chosen); });
  parts_->solver = make_solver(parts_->model, chosen);
  parts_->initial_volume = parts_->solver->sample().water.stored;
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Progress Simulation::step(std::int64_t count) {
  parts_->require_sound(run_to(*parts_->solver, parts_->model.end_time, count));
  return progress();
}

Progress Simulation::advance_to(double time, const std::function<bool(const Progress&)>& on_progress) {
  constexpr int steps_between_calls = 32;
  const std::int64_t first_step = parts_->solver->status().steps;
  parts_->require_sound(run_in_batches(
      *parts_->solver, std::min(time, parts_->model.end_time), steps_between_calls, [&](const SolverStatus& status) {
        return !on_progress || status.steps == first_step || status.failed || on_progress(progress());
      }));
  return progress();
}

Progress Simulation::progress() const {
  const SolverStatus status = parts_->solver->status();
  return {status.time, parts_->model.end_time, status.steps,
          relative_error(parts_->initial_volume, parts_->solver->sample().water)};
}

Raster Simulation::read(const std::string& name) const {
  MappedResults results(parts_->model, *parts_->solver);
  const Model& model = results.model();
  std::set<std::string> known{std::string(quantity::refinement_level)};
  for (const QuantityKind& kind : quantities_of(model)) known.insert(kind.name);
  if (!known.contains(name)) {
    refuse("Simulation::read",
           "this simulation has no field '{}'. Ask for further maps with output.maps, or use one of: {}.", name,
           fmt::join(known, ", "));
  }
  const Grid& grid = model.grid;
  return {grid.columns, grid.rows,      grid.west,
          grid.north,   grid.cell_size, read_whole(grid, std::bind_front(&MappedResults::read, &results, name)),
          grid.crs};
}

const std::vector<std::string>& Simulation::warnings() const { return parts_->warnings.texts(); }

}  // namespace spate
