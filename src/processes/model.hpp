// The processes, with the rest of a scenario and with the rest of a model.
#pragma once

#include "processes/boundary/boundaries.hpp"
#include "processes/dam/dams.hpp"
#include "processes/inflow/inflows.hpp"
#include "processes/probe/probes.hpp"
#include "processes/rain/rain.hpp"

namespace spate {

/// In the order in which they are placed on the grid.
using Processes = ProcessList<Dams, Boundaries, Inflows, Rain, Probes>;

struct Scenario : ScenarioBase, Processes {
  Scenario(ScenarioBase base, Processes list) : ScenarioBase(std::move(base)), Processes(std::move(list)) {}
};

/// A problem on a grid, ready to solve.
struct Model : Domain, Processes {
  Model() = default;
  explicit Model(const RunSettings& settings, Processes list = {}) : Domain{settings}, Processes(std::move(list)) {}

  // As set_up found them.
  std::int64_t domain_cells = 0;
  double initial_volume = 0;  ///< m3

  [[nodiscard]] Claims claims() const {
    Claims all;
    for (const Process* process : processes()) process->claim(*this, all);
    return all;
  }

  /// They refer to the model.
  [[nodiscard]] std::vector<SeriesTable> series_tables() const {
    std::vector<SeriesTable> tables;
    for (const Process* process : processes()) process->add_series(*this, tables);
    return tables;
  }
};

/// `settings` are "key=value" and override the file. Throws InputError.
Scenario read_scenario(const std::filesystem::path& path, const Words& settings, Warnings& warnings);

/// The same from a text that is to be saved at `path`.
Scenario parse_scenario(const std::string& text, const std::filesystem::path& path, const Words& settings,
                        Warnings& warnings);

/// Reads and checks every input. `check_size` gets the domain as soon as its grid is known, before any large read.
/// The model's fields add to `warnings`, which must outlive them.
Model set_up(const Scenario& scenario, Warnings& warnings, const std::function<void(const Domain&)>& check_size = {});

}  // namespace spate
