// The processes, with the rest of a scenario and with the rest of a model.
#pragma once

#include "processes/boundary/boundaries.hpp"
#include "processes/dam/dams.hpp"
#include "processes/drainage/drainage.hpp"
#include "processes/inflow/inflows.hpp"
#include "processes/probe/probes.hpp"
#include "processes/rain/rain.hpp"
#include "processes/structures/crests.hpp"
#include "processes/structures/culverts.hpp"

namespace spate {

/// In the order in which they are placed on the grid.
using Processes = ProcessList<Dams, Boundaries, Inflows, Rain, Drainage, Crests, Culverts, Probes>;

struct Scenario final : ScenarioBase, Processes {
  Scenario(ScenarioBase base, Processes list) : ScenarioBase(std::move(base)), Processes(std::move(list)) {}
};

/// A problem on a grid, ready to solve.
struct Model final : Domain, Processes {
  Model() = default;
  explicit Model(const RunSettings& settings, Processes list = {}) : Domain{settings}, Processes(std::move(list)) {}

  // As set_up found them.
  std::int64_t domain_cells = 0;
  double initial_volume = 0;  ///< m3
  double wet_share = 1;       ///< of the blocks in the domain, those that start with any water

  /// With sub-grid terrain, the model as it was set up on the pixels.
  std::shared_ptr<const Model> on_pixels;

  /// The model on the grid that results are given on.
  [[nodiscard]] const Model& as_mapped() const { return on_pixels ? *on_pixels : *this; }

  [[nodiscard]] Claims claims() const {
    Claims all;
    for (const Process* process : processes()) process->claim(*this, all);
    return all;
  }

  [[nodiscard]] Timing whole_timing(const Records& records) const {
    // A flood travels at about 2 m/s.
    Timing all{.scale = length(grid.box().most - grid.box().least) / 2};
    for (const Process* process : processes()) {
      const Timing own = process->timing(records);
      all = {std::max(all.last_event, own.last_event), std::max(all.last_rise, own.last_rise),
             std::min(all.scale, own.scale)};
    }
    return all;
  }

  /// They refer to the model.
  [[nodiscard]] std::vector<SeriesTable> series_tables() const {
    std::vector<SeriesTable> tables;
    for (const Process* process : processes()) process->add_series(*this, tables);
    return tables;
  }
};

/// The scenario's, and those that could only be read on the grid.
inline std::vector<SeriesFacts> series_read(const Scenario& scenario, const Model& model) {
  std::vector<SeriesFacts> all = scenario.series;
  for (const Process* process : model.processes()) process->add_series_read(all);
  return all;
}

/// `settings` are "key=value" and override the file. Throws InputError.
Scenario read_scenario(const std::filesystem::path& path, const Words& settings, Warnings& warnings,
                       StudyKeys study = StudyKeys::skipped);

/// The same from a text that is to be saved at `path`.
Scenario parse_scenario(const std::string& text, const std::filesystem::path& path, const Words& settings,
                        Warnings& warnings, StudyKeys study = StudyKeys::skipped);

/// Moves a model to cells of `ratio` by `ratio` of its own, which keep their shape.
Model with_subgrid(Model pixels, int ratio, const ScenarioBase& scenario, Warnings& warnings, Ranks& ranks = alone());

/// Reads and checks every input. `check_size` gets the domain as soon as its grid is known, before any large read.
/// The model's fields add to `warnings`, which must outlive them. All `ranks` must make the call, and share the
/// reading; each gets the whole model and every warning.
Model set_up(const Scenario& scenario, Warnings& warnings, const std::function<void(const Domain&)>& check_size = {},
             Ranks& ranks = alone());

}  // namespace spate
