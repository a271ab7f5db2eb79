#include "solver/spin_up.hpp"

#include "mesh/fields.hpp"
#include "solver/solver_part.hpp"
#include "solver/stepper.hpp"

namespace spate {
namespace {

double unsteadiness(const Balance& before, const Balance& after) {
  const double change = std::abs(after.stored - before.stored);
  const double passed = std::max(after.inflow - before.inflow, after.outflow - before.outflow);
  return change <= 1e-6 * after.stored && passed <= 1e-6 * after.stored ? 0 : change / std::max(passed, change);
}

/// Returns the share that is unsteady at the end. One span may balance by chance, so two in a row must.
double run_to_steady(SolverPart& solver, const Model& model, bool stops_when_steady, const Backend& backend) {
  const auto on_batch = [&](const SolverStatus& /*status*/) {
    if (backend.on_spin_up) backend.on_spin_up();
    return true;
  };
  const double shortest_span = length(model.grid.box().most - model.grid.box().least) / 20;
  Balance before = solver.sample().water;
  double share = 1;
  for (int steady_spans = 0; solver.status().time < model.end_time && !(stops_when_steady && steady_spans >= 2);) {
    const double time = solver.status().time;
    const double next = stops_when_steady ? time + std::max(shortest_span, 0.1 * time)
                        : time == 0       ? 0.9 * model.end_time
                                          : never;
    if (run_in_batches(solver, std::min(next, model.end_time), backend.largest_batch(), on_batch).failed)
      throw NumericalError(fmt::format(
          "time.spin_up: the solution broke down after {:g} s of it. Look for wrong terrain, inflow or initial values.",
          solver.status().time));
    const Balance after = solver.sample().water;
    share = unsteadiness(std::exchange(before, after), after);
    steady_spans = share <= steady_share ? steady_spans + 1 : 0;
  }
  return share;
}

std::vector<double> read_from_all(SolverPart& solver, std::size_t field, const Window& block, Ranks& ranks) {
  const std::vector<double> held = solver.read_saved(field, block);
  const Partition& partition = solver.partition();
  std::vector<double> values(block.size());
  partition.census().for_tiles(block, [&](int tile) {
    const Window cells = partition.census().window(tile);
    for (std::size_t index = 0; partition.owner(tile) == ranks.rank && index < cells.size(); ++index)
      values[block.index(cells.cell(index))] = held[block.index(cells.cell(index))];
  });
  ranks.merge(values);
  return values;
}

}  // namespace

SavedState spin_up(const Model& model, const Backend& backend) {
  Model held = model;
  for (Process* process : held.processes()) process->hold_at_start();
  held.spin_up = 0;
  held.adaptivity = {};
  held.end_time = model.spin_up < never ? model.spin_up : longest_settling(model.grid);
  const std::unique_ptr<SolverPart> solver = make_part(held, backend, nullptr);
  const double share = run_to_steady(*solver, held, model.spin_up == never, backend);

  using WetBlocks = std::map<std::size_t, std::vector<double>>;
  const auto water = std::make_shared<std::map<std::string, WetBlocks>>();
  std::size_t field = 0;
  for_fields_of(held, [&](const FieldSpec& spec) {
    if (spec.is(FieldSpec::halo | FieldSpec::halo_with_sources)) {
      WetBlocks& blocks = (*water)[spec.name];
      for (const Window& block : held.grid.blocks()) {
        std::vector<double> values = read_from_all(*solver, field, block, *backend.ranks);
        if (std::ranges::count(values, 0.0) < std::ssize(values))
          blocks[held.grid.block_index({block.column, block.row})] = std::move(values);
      }
    }
    field += spec.is(FieldSpec::saved) ? 1 : 0;
  });
  return {{{spin_up_record, {solver->status().time, share}}},
          [water, grid = held.grid](const std::string& name, const Window& block) {
            const WetBlocks& blocks = water->at(name);
            const auto found = blocks.find(grid.block_index({block.column, block.row}));
            return found != blocks.end() ? found->second : std::vector<double>(block.size());
          },
          [water](const std::string& name) { return water->contains(name); }};
}

}  // namespace spate
