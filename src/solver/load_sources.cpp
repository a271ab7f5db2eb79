#include "solver/load_sources.hpp"

#include <cmath>
#include <map>

namespace spate {
namespace {

/// At least the largest fall from a cell to its neighbours, but for those across the edge of a block.
double steepest_fall(const Model& model) {
  double along_x = 0;
  double along_y = 0;
  for (const Window& block : model.grid.blocks()) {
    const std::vector<double> bed = model.bed(block);
    const auto width = static_cast<std::size_t>(block.width);
    for (std::size_t index = 0; index < bed.size(); ++index) {
      if (index % width > 0) along_x = std::fmax(along_x, std::abs(bed[index] - bed[index - 1]));
      if (index >= width) along_y = std::fmax(along_y, std::abs(bed[index] - bed[index - width]));
    }
  }
  return along_x + along_y;
}

}  // namespace

template <class Scalar>
void load_sources(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data) {
  std::vector<Inflow> inflows;
  std::map<std::int64_t, std::vector<int>> by_cell;
  for (const InflowArea& inflow : model.inflows) {
    for (const Cell& cell : inflow.cells)
      by_cell[arrays.layout().index_of(cell)].push_back(static_cast<int>(inflows.size()));
    inflows.push_back({arrays.series(inflow.discharge), arrays.series(inflow.concentration),
                       arrays.series(inflow.solute_rate),
                       static_cast<double>(inflow.cells.size()) * model.grid.cell_area()});
  }
  std::vector<SourceCell> cells;
  std::vector<int> entries;
  for (const auto& [index, members] : by_cell) {
    cells.push_back({index, static_cast<int>(entries.size()), static_cast<int>(entries.size() + members.size())});
    entries.insert(entries.end(), members.begin(), members.end());
  }
  Sources<Scalar>& sources = data.sources;
  sources.inflows = arrays.copy_of(inflows);
  sources.inflows_now = arrays.zeros<InflowNow>(inflows.size());
  sources.inflow_count = static_cast<int>(inflows.size());
  sources.cells = arrays.copy_of(cells);
  sources.records = arrays.zeros<SourceRecord>(cells.size());
  sources.cell_count = static_cast<int>(cells.size());
  sources.inflows_of_cells = arrays.copy_of(entries);
  sources.soaks = model.soaks();
  sources.rain = arrays.series(model.rain);
  sources.steepest_fall = model.rain.empty() ? 0 : steepest_fall(model);
}

template void load_sources(const Model&, const DeviceArrays&, StepData<float>&);
template void load_sources(const Model&, const DeviceArrays&, StepData<double>&);

std::vector<Dam> load_dams(const Model& model, const DeviceArrays& arrays) {
  const TileLayout& layout = arrays.layout();
  const double datum = layout.datum();
  std::vector<Dam> dams;
  for (const StandingDam& dam : model.dams) {
    std::vector<DamCell> cells;
    cells.reserve(dam.parts.size());
    for (const DamPart& part : dam.parts)
      cells.push_back({layout.index_of(part.cell), part.ground - datum, part.top - datum, part.from_centre});
    Breach breach = dam.breach;
    breach.top -= datum;
    breach.bottom -= datum;
    dams.push_back({.cells = arrays.copy_of(cells),
                    .cell_count = static_cast<int>(cells.size()),
                    .breach = breach,
                    .trigger_cell = layout.index_of(dam.trigger_cell),
                    .trigger_level = dam.trigger_level - datum,
                    .failure_time = arrays.copy_of(std::vector{dam.start}),
                    .highest_levels = arrays.copy_of(std::vector(cells.size(), -wall_height))});
  }
  return dams;
}

}  // namespace spate
