// Uses all of include/spate as the first release had it. It must compile and run against every later one: never edit
// it.
#include <cmath>
#include <iostream>
#include <numeric>
#include <spate/simulation.hpp>
#include <spate/version.hpp>

namespace {

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

void simulate() {
  const spate::Raster bed{40, 4, 0, 4, 1, std::vector<double>(160, 0), ""};
  spate::ScenarioBuilder builder;
  builder.set_raster("terrain.dem", bed)
      .set("friction.law", "none")
      .set("time.end", 2)
      .set_toml("initial.zone.0.depth", "1");
  builder.set_pairs("initial.zone.0.area", {{0, 0}, {20, 0}, {20, 4}, {0, 4}});
  spate::Simulation first(builder, "cpu", 1);
  spate::Simulation flood = std::move(first);
  require(flood.step().steps == 1 && flood.step(2).steps == 3, "step");
  const spate::Progress end = flood.advance_to(9, [](const spate::Progress& now) { return now.time <= now.end_time; });
  require(end.time == 2 && std::abs(flood.progress().volume_error) < 1e-6 && flood.warnings().empty(), "advance_to");
  const spate::Raster depth = flood.read("depth");
  require(depth.columns == 40 && depth.rows == 4 && depth.west == 0 && depth.north == 4 && depth.cell_size == 1 &&
              depth.crs.empty(),
          "read");
  require(depth.values[22] > 0.1 && std::abs(std::accumulate(depth.values.begin(), depth.values.end(), -80.0)) < 1e-3,
          "the water has moved, and is all there");
  for (const char* name : {"bed", "discharge_x", "discharge_y", "refinement_level", "max_total_depth", "max_depth",
                           "max_level", "max_speed", "arrival_time"})
    require(flood.read(name).values.size() == 160, name);
  try {
    spate::Simulation(builder.set("initial.discharge_x", 1e9)).step();
    require(false, "NumericalError");
  } catch (const spate::NumericalError&) {
  }
  try {
    spate::Simulation(spate::ScenarioBuilder("no such file.toml")).step();
    require(false, "InputError");
  } catch (const spate::InputError&) {
  }
}

void run(const char* scenario, const char* folder) {
  int calls = 0;
  const auto on_text = [&](const std::string& /*text*/) { ++calls; };
  const spate::RunOptions options{scenario,
                                  {"time.end=2"},
                                  folder,
                                  true,
                                  "cpu",
                                  1,
                                  false,
                                  0,
                                  on_text,
                                  on_text,
                                  [&](const spate::Progress& /*progress*/) { ++calls; },
                                  [] { return false; }};
  const spate::RunSummary run = spate::run(options);
  require(calls > 0 && run.folder == folder && run.backend == "cpu" && !run.device.empty() && run.threads == 1, "run");
  require(run.cells > 0 && run.steps > 0 && run.cell_updates > 0 && run.simulated_seconds == 2 && run.flooded_area > 0,
          "figures");
  require(run.loop_seconds <= run.wall_seconds && !run.stopped && run.ranks == 1 && run.warnings.size() < 9, "outcome");
  for (const spate::Budget& budget : {run.volume, run.solute})
    require(std::abs(budget.initial + budget.inflow - budget.outflow - budget.final) < 0.01 &&
                std::abs(budget.relative_error) < 1e-6,
            "budget");
  const spate::SharingFigures sharing = run.sharing;
  require(sharing.rebalances == 0 && sharing.imbalance == 1 && sharing.halo_bytes == 0 && sharing.peak_memory_bytes > 0,
          "sharing");
}

}  // namespace

int main(int count, char** arguments) {
  try {
    require(count == 3 && !spate::version().empty(), "usage: api_1 SCENARIO FOLDER");
    simulate();
    run(arguments[1], arguments[2]);
  } catch (const std::exception& error) {
    std::cerr << "Failed: " << error.what() << '\n';
    return 1;
  }
}
