#include "solver/load_sources.hpp"

#include <cmath>
#include <map>

namespace spate {

double steepest_fall(const Model& model, Ranks& ranks) {
  double along_x = 0;
  double along_y = 0;
  const std::vector<Window> blocks = model.grid.blocks();
  for (std::size_t block = ranks.rank; block < blocks.size(); block += ranks.size) {
    const std::vector<double> bed = model.bed(blocks[block]);
    const auto width = static_cast<std::size_t>(blocks[block].width);
    for (std::size_t index = 0; index < bed.size(); ++index) {
      if (index % width > 0) along_x = std::fmax(along_x, std::abs(bed[index] - bed[index - 1]));
      if (index >= width) along_y = std::fmax(along_y, std::abs(bed[index] - bed[index - width]));
    }
  }
  along_x = ranks.largest(along_x);
  return along_x + ranks.largest(along_y);
}

template <class Scalar>
void load_sources(const Model& model, double fall, Share<Scalar>& share) {
  DeviceArrays& arrays = share.arrays;
  std::vector<Inflow> inflows;
  std::map<Cell, std::vector<int>> by_cell;
  for (const InflowArea& inflow : model.inflows) {
    for (const Cell& cell : inflow.cells) by_cell[cell].push_back(static_cast<int>(inflows.size()));
    inflows.push_back({arrays.series(inflow.discharge), arrays.series(inflow.concentration),
                       arrays.series(inflow.solute_rate),
                       static_cast<double>(inflow.cells.size()) * model.grid.cell_area()});
  }
  std::vector<SourceCell> cells;
  std::vector<RecordArray::Item> items;
  std::vector<int> entries;
  std::size_t count = 0;
  for (const auto& [cell, members] : by_cell) {
    const std::size_t ordinal = count++;
    if (!share.layout.holds(cell)) continue;
    cells.push_back({share.layout.index_of(cell), static_cast<int>(entries.size()),
                     static_cast<int>(entries.size() + members.size())});
    items.push_back({ordinal, share.layout.owns(cell)});
    entries.insert(entries.end(), members.begin(), members.end());
  }
  Sources<Scalar>& sources = share.data.sources;
  sources.inflows = arrays.copy_of(inflows);
  sources.inflows_now = arrays.zeros<InflowNow>(inflows.size());
  sources.inflow_count = static_cast<int>(inflows.size());
  sources.cells = arrays.copy_of(cells);
  sources.records = share.template add_records<SourceRecord>("sources", count, std::move(items));
  sources.cell_count = static_cast<int>(cells.size());
  sources.inflows_of_cells = arrays.copy_of(entries);
  sources.soaks = model.soaks();
  sources.rain = arrays.series(model.rain);
  sources.steepest_fall = fall;
}

template <class Scalar>
void load_dams(const Model& model, Share<Scalar>& share) {
  const TileLayout& layout = share.layout;
  const double datum = layout.datum();
  for (const StandingDam& dam : model.dams) {
    std::vector<DamCell> cells;
    std::vector<RecordArray::Item> items;
    for (std::size_t ordinal = 0; ordinal < dam.parts.size(); ++ordinal) {
      const DamPart& part = dam.parts[ordinal];
      if (!layout.holds(part.cell)) continue;
      cells.push_back({layout.index_of(part.cell), part.ground - datum, part.top - datum, part.from_centre});
      items.push_back({ordinal, layout.owns(part.cell)});
    }
    Breach breach = dam.breach;
    breach.top -= datum;
    breach.bottom -= datum;
    const std::string name = "dam_" + std::to_string(share.dams.size());
    share.dams.push_back(
        {.cells = share.arrays.copy_of(cells),
         .cell_count = static_cast<int>(cells.size()),
         .breach = breach,
         .trigger_cell = layout.index_of(dam.trigger_cell),
         .trigger_level = dam.trigger_level - datum,
         .failure_time = share.add_records(name + "_failure_time", 1, {{0, share.rank == Ranks::lead}}, dam.start),
         .highest_levels = share.add_records(name + "_levels", dam.parts.size(), std::move(items), -wall_height)});
  }
  share.data.dams = share.arrays.copy_of(share.dams);
  share.data.dam_count = static_cast<int>(share.dams.size());
}

template void load_sources(const Model&, double, Share<float>&);
template void load_sources(const Model&, double, Share<double>&);
template void load_dams(const Model&, Share<float>&);
template void load_dams(const Model&, Share<double>&);

}  // namespace spate
