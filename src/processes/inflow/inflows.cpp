#include "processes/inflow/inflows.hpp"

#include "mesh/places.hpp"
#include "mesh/shapes.hpp"
#include "processes/feature_digest.hpp"
#include "scenario/values.hpp"

namespace spate {
namespace {

InflowInput read_inflow(Table& table) {
  InflowInput inflow{.place = read_place(table, {"point", "line", "area"})};
  const bool only_solute = table.has("solute_rate") && !table.has("discharge");
  if (!only_solute) inflow.discharge = read_series(table, "discharge", Measure::discharge);
  if (!only_solute) inflow.concentration = read_solute_series(table, "concentration");
  inflow.solute_rate = read_solute_series(table, "solute_rate", Measure::solute_rate);
  return inflow;
}

InflowArea area_of(const InflowInput& input, Site& site) {
  BlockCache& bed = *site.bed;
  geo::Shapes shapes = read_shapes(input.place, bed.grid(), site.warnings);
  for (const NamedPoint& named : shapes.points) domain_cell(named.point, bed, named.origin);
  InflowArea inflow{
      .discharge = input.discharge, .concentration = input.concentration, .solute_rate = input.solute_rate};
  const auto add = [&](Cell cell) {
    inflow.cells.push_back(cell);
    return true;
  };
  for_covered_cells(footprint_of(shapes, bed.grid()), bed, add);
  if (inflow.cells.empty() && !shapes.area.empty())
    for_covered_cells(footprint_of({.lines = shapes.area.front()}, bed.grid()), bed, add);  // smaller than a cell
  if (inflow.cells.empty())
    refuse(input.place.origin, "it lies off the grid or on nodata. {}", extent_advice(bed.grid()));
  return inflow;
}

}  // namespace

void Inflows::read(Table& root) {
  root.tables("inflow", {"point", "line", "area", "discharge", "concentration", "solute_rate"},
              [&](Table& table) { inflow_inputs.push_back(read_inflow(table)); });
}

void Inflows::place(Site& site) {
  for (const InflowInput& input : inflow_inputs) inflows.push_back(area_of(input, site));
  for (const StoredWater& reservoir : site.reservoirs) {
    if (!reservoir.inflow.empty())
      inflows.push_back({.cells = reservoir.head,
                         .discharge = reservoir.inflow,
                         .concentration = constant_series(reservoir.concentration),
                         .joins_spin_up = reservoir.spills});
  }
}

/// The dams answer for what flows into their reservoirs.
void Inflows::name_works(const Site& site, Waterworks& works) const {
  for (std::size_t index = 0; index < inflow_inputs.size(); ++index) {
    const double volume = total_until(inflows[index].discharge, site.domain.end_time);
    if (volume > 0) works.sources.push_back({inflows[index].cells, volume});
  }
}

void Inflows::hold_at_start() {
  for (InflowArea& inflow : inflows) {
    inflow.discharge = inflow.joins_spin_up ? held_at_start(inflow.discharge) : Series();
    inflow.concentration = held_at_start(inflow.concentration);
    inflow.solute_rate.clear();
  }
}

Timing Inflows::timing(const Records& /*records*/) const {
  Timing timing;
  for (const InflowArea& inflow : inflows) timing.last_rise = std::max(timing.last_rise, last_rise(inflow.discharge));
  return timing;
}

bool Inflows::brings_water(const Site& site) const {
  if (are_steered && !inflow_inputs.empty()) return true;
  return std::ranges::any_of(
      inflows, [&](const InflowArea& inflow) { return view(inflow.discharge).peak(0, site.domain.end_time) > 0; });
}

void Inflows::move_to_cells(Subgrid& subgrid, Site& cells) {
  for (InflowArea& inflow : inflows) {
    std::set<Cell> owners;
    for (const Cell& pixel : inflow.cells) owners.insert(owning_cell(subgrid, pixel, cells.scenario.terrain));
    inflow.cells.assign(owners.begin(), owners.end());
  }
}

void Inflows::draw(Sketch& sketch) const {
  sketch.legend.emplace_back("inflows purple");
  for (const InflowArea& inflow : inflows) {
    for (const Cell& cell : inflow.cells) sketch.mark(cell, geo::purple, inflow.cells.size() == 1 ? 5 : 2);
  }
}

void Inflows::digest(std::map<std::string, std::string>& digests) const { digests["inflows"] = digest_of(inflows); }

void Inflows::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const InflowArea& inflow : inflows)
    claims.changed.insert(claims.changed.end(), inflow.cells.begin(), inflow.cells.end());
}

void Inflows::load(const Loading& loading) const {
  DeviceArrays& arrays = loading.arrays;
  std::vector<Inflow> list;
  std::map<Cell, std::vector<int>> by_cell;
  for (const InflowArea& inflow : inflows) {
    for (const Cell& cell : inflow.cells) by_cell[cell].push_back(static_cast<int>(list.size()));
    list.push_back({arrays.series(inflow.discharge), arrays.series(inflow.concentration),
                    arrays.series(inflow.solute_rate),
                    static_cast<double>(inflow.cells.size()) * loading.domain.grid.cell_area()});
  }
  std::vector<FedCell> cells;
  std::vector<RecordStore::Item> items;
  std::vector<int> entries;
  std::size_t count = 0;
  for (const auto& [cell, members] : by_cell) {
    const std::size_t ordinal = count++;
    if (!loading.layout.holds(cell)) continue;
    cells.push_back({loading.layout.index_of(cell), static_cast<int>(entries.size()),
                     static_cast<int>(entries.size() + members.size())});
    items.push_back({ordinal, loading.layout.owns(cell)});
    entries.insert(entries.end(), members.begin(), members.end());
  }
  loading.set(InflowView{.inflows = arrays.copy_of(list),
                         .inflows_now = arrays.zeros<InflowNow>(list.size()),
                         .inflow_count = static_cast<int>(list.size()),
                         .fed_cells = arrays.copy_of(cells),
                         .records = loading.records.add<FeedRecord>("sources", count, std::move(items)),
                         .feed_count = static_cast<int>(cells.size()),
                         .inflows_of_cells = arrays.copy_of(entries),
                         .first_sum = loading.add_sums(sizeof(FeedRecord) / sizeof(double))});
}

void Inflows::hold_discharge(std::size_t index, double discharge, const ProcessViews& views, DeviceArrays& arrays) {
  const Series& held = inflows.at(index).discharge = constant_series(discharge);
  auto* loaded = const_cast<Inflow*>(views.InflowView::inflows + index);
  Inflow inflow = arrays.read_one(loaded);
  if (inflow.discharge.count == 0) inflow.discharge = arrays.series(held);
  arrays.write(const_cast<SeriesPoint*>(inflow.discharge.points), held);
  inflow.discharge.count = 1;
  arrays.write(loaded, std::vector{inflow});
}

void Inflows::add_to(Tally& tally) const {
  const double* sums = &tally.sums[tally.views.InflowView::first_sum];
  tally.water_in.depth += sums[0];
  tally.solute_in.depth += sums[1];
  tally.sample.waiting_solute = sums[2] * tally.census.grid().cell_area();
}

std::optional<Cell> Inflows::limiting_cell(int limited_by) const {
  if (limited_by != Clock::by_sources || inflows.empty()) return {};
  return inflows.front().cells.front();
}

void Inflows::warn(const Outcome& outcome, Warnings& warnings) const {
  if (outcome.sample.waiting_solute > 0) {
    warnings.add("Spills",
                 "{:g} of solute was spilt on ground that was still dry at the end. It is not in the results.",
                 outcome.sample.waiting_solute);
  }
}

}  // namespace spate
