#include "spate/simulation.hpp"

#include <cmath>
#include <cstdlib>
#include <system_error>

#include "core/units.hpp"
#include "io/gis/geotiff.hpp"
#include "mesh/fields.hpp"
#include "run/describe.hpp"
#include "run/scenario_source.hpp"
#include "solver/mapped_results.hpp"
#include "solver/memory_check.hpp"
#include "solver/stepper.hpp"

namespace spate {

ScenarioBuilder ScenarioBuilder::from_toml(std::string text) {
  ScenarioBuilder builder;
  builder.text_ = std::move(text);
  return builder;
}

ScenarioBuilder& ScenarioBuilder::leave_out(const std::string& key) {
  settings_.push_back("!" + key);
  return *this;
}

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

  void start(const SimulationOptions& options) {
    Scenario read =
        read_file_or_text(builder.file_, builder.file_.empty() ? std::optional(builder.text_) : std::nullopt,
                          builder.settings_, warnings);
    read.are_steered = true;
    Backend backend = choose_backend(options.backend, options.threads, alone(), options.device);
    backend.on_spin_up = options.on_spin_up;
    if (!backend.warning.empty()) warnings.add("--backend auto", "{}", backend.warning);
    model = set_up(read, warnings, [&](const Domain& domain) { require_memory_at_a_glance(domain, backend); });
    solver = make_solver(model, backend);
    initial_volume = solver->sample().water.stored;
  }
};

Simulation::Simulation(const ScenarioBuilder& scenario, const std::string& backend, int threads)
    : Simulation(SimulationOptions{backend, threads}, scenario) {}

Simulation::Simulation(const SimulationOptions& options, const ScenarioBuilder& scenario)
    : parts_(std::make_unique<Parts>()) {
  const auto pass_on_warnings = [&] {
    if (options.on_warning) std::ranges::for_each(warnings(), options.on_warning);
  };
  parts_->builder = scenario;
  try {
    parts_->start(options);
  } catch (const InputError&) {
    pass_on_warnings();  // they may explain the error
    throw;
  }
  pass_on_warnings();
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Progress Simulation::step(std::int64_t count) {
  parts_->require_sound(run_to(*parts_->solver, parts_->model.end_time, count));
  return progress();
}

Progress Simulation::advance_to(double time, const std::function<bool(const Progress&)>& on_progress) {
  if (std::isnan(time)) refuse("Simulation::advance_to", "the time is not a number. Give it in seconds.");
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

Budget Simulation::volume() const {
  const Balance water = parts_->solver->sample().water;
  return {parts_->initial_volume, water.stored, water.inflow, water.outflow,
          relative_error(parts_->initial_volume, water)};
}

std::vector<double> Simulation::inflows() const {
  std::vector<double> discharges(parts_->model.inflow_inputs.size());
  for (std::size_t index = 0; index < discharges.size(); ++index)
    discharges[index] = view(parts_->model.inflows[index].discharge).at(parts_->solver->status().time);
  return discharges;
}

void Simulation::set_inflow(std::int64_t index, double discharge) {
  const std::int64_t count = std::ssize(parts_->model.inflow_inputs);
  if (index < 0 || index >= count)
    refuse(fmt::format("inflow.{}", index), "the scenario has {} of [[inflow]]. Count from 0, or add one.", count);
  if (const Range range = range_of(Measure::discharge); !range.holds(discharge))
    refuse(fmt::format("inflow.{}.discharge", index), "{:g} is out of range. It must be {}.", discharge,
           range.in_words());
  parts_->solver->steer([&](const ProcessViews& views, DeviceArrays& arrays) {
    parts_->model.hold_discharge(static_cast<std::size_t>(index), discharge, views, arrays);
  });
}

std::vector<FieldName> Simulation::fields() const {
  std::vector<QuantityKind> kinds = quantities_of(parts_->model.as_mapped());
  if (parts_->model.adaptivity.levels == 0) kinds.push_back(kind_of(quantity::refinement_level));
  std::vector<FieldName> names(kinds.size());
  std::ranges::transform(kinds, names.begin(), [](const QuantityKind& kind) {
    return FieldName{kind.name, kind.description, kind.unit};
  });
  return names;
}

Raster Simulation::read(const std::string& name) const {
  MappedResults results(parts_->model, *parts_->solver);
  const Model& model = results.model();
  std::set<std::string> known;
  for (const FieldName& field : fields()) known.insert(field.name);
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
