#include "processes/dam/dams.hpp"

#include "processes/dam/storage.hpp"
#include "processes/feature_digest.hpp"

namespace spate {
namespace {

Series less_datum(Series by_level, double datum) {
  for (SeriesPoint& point : by_level) point.time -= datum;
  return by_level;
}

Outlet load_outlet(const DamOutlet& outlet, const DamFacts& facts, const Dam& dam, const Loading& loading) {
  DeviceArrays& arrays = loading.arrays;
  const double datum = loading.layout.datum();
  const auto list_of = [&](const std::vector<Cell>& cells) {
    std::vector<std::int64_t> indices(cells.size());
    std::ranges::transform(cells, indices.begin(), [&](Cell cell) { return loading.layout.index_of(cell); });
    return CellList{arrays.copy_of(indices), static_cast<int>(indices.size())};
  };
  const DamInput& input = facts.input;
  const SpillwayInput& spillway = input.spillway;
  Outlet loaded{.breach = dam.breach,
                .failure_time = dam.failure_time,
                .is_cut = dam.is_cut,
                .spillway = {spillway.level - datum, spillway.width, spillway.coefficient,
                             arrays.series(less_datum(spillway.rating, datum))},
                .intake = list_of(outlet.intake),
                .tail = list_of(outlet.tail),
                .tail_width = outlet.tail_width,
                .east = outlet.place.direction.x,
                .south = -outlet.place.direction.y};
  OutletRecord record{};
  if (input.is_level_pool) {
    const Series volumes = less_datum(facts.storage, datum);
    loaded.levels = arrays.series(inverse_of(volumes));
    loaded.volumes = arrays.series(volumes);
    loaded.inflow = arrays.series(input.inflow);
    loaded.crest_length = facts.measures.crest_length;
    loaded.concentration = input.concentration.value_or(0);
    record.stored = facts.volume_at_start();
  }
  loaded.record = outlet.is_saved
                      ? loading.records.add(dam_record(outlet.dam, "outlet"), 1, {{0, loading.ranks.is_root()}}, record)
                      : arrays.zeros<OutletRecord>(1);
  return loaded;
}

std::vector<ReservoirTile> reservoir_tiles(const std::vector<DamFacts>& dams, const TileLayout& layout) {
  std::vector<ReservoirTile> tiles;
  for (int dam = 0; dam < static_cast<int>(dams.size()); ++dam) {
    if (!dams[dam].basin) continue;
    std::map<int, ReservoirTile> by_slot;
    dams[dam].basin->for_each([&](Cell cell) {
      if (!layout.owns(cell)) return;
      const int slot = layout.slot_of(cell);
      by_slot.try_emplace(slot, ReservoirTile{slot, dam, {}}).first->second.rows[cell.row % tile_size] |=
          1U << static_cast<unsigned>(cell.column % tile_size);
    });
    for (const auto& [slot, tile] : by_slot) tiles.push_back(tile);
  }
  return tiles;
}

}  // namespace

bool Dams::brings_water(const Site& /*site*/) const {
  return std::ranges::any_of(dam_inputs, &DamInput::is_level_pool);
}

void Dams::hold_at_start() {
  for (StandingDam& dam : dams) dam.start = dam.trigger_level = never;
  for (DamFacts& facts : dam_facts)
    facts.input.inflow = facts.input.spillway.exists() ? held_at_start(facts.input.inflow) : Series();
}

/// A checkpoint without an outlet's record is of a run in which every breach was an open cut, and it goes on so.
void Dams::go_on_from(const Records& records) {
  for (DamOutlet& outlet : outlets) {
    outlet.is_saved = records.contains(dam_record(outlet.dam, "outlet"));
    if (outlet.is_saved) continue;
    StandingDam& dam = dams[dam_facts[outlet.dam].standing.value_or(0)];
    dam.is_cut = true;
    dam.breach.starts_as_pipe = false;
  }
}

Timing Dams::timing(const Records& records) const {
  Timing timing;
  for (const DamFacts& dam : dam_facts) {
    timing.last_rise = std::max(timing.last_rise, last_rise(dam.input.inflow));
    const double failure = records.empty() ? dam.input.start : failure_time(dam, records);
    if (failure < never)
      timing.last_event =
          std::max(timing.last_event, failure + (dam.standing ? dams[*dam.standing].breach.duration : 0));
    if (dam.input.failure != Failure::none && dam.measures.volume > 0)
      timing.scale =
          std::min(timing.scale, 10 * dam.measures.volume / regression_peaks({}, dam.measures).front().discharge);
  }
  return timing;
}

void Dams::add_changed_ground(const Records& records, double time, double pixel_size,
                              std::map<Cell, double>& heights) const {
  for (std::size_t index = 0; index < dams.size(); ++index) {
    const double elapsed = time - records.at(dam_record(index, "failure_time")).front();
    if (elapsed < 0 || !dams[index].is_cut) continue;
    const Breach& breach = dams[index].breach;
    for (const DamPart& part : dams[index].parts)
      heights[part.cell] =
          breached_bed(breach, breach_progress(breach, elapsed), part.from_centre, pixel_size, part.ground, part.top);
  }
}

void Dams::digest(std::map<std::string, std::string>& digests) const {
  digests["dams"] = digest_of(dams);
  std::vector<Series> tables;
  for (const DamInput& dam : dam_inputs) tables.insert(tables.end(), {dam.storage, dam.inflow, dam.spillway.rating});
  digests["reservoirs"] = digest_of(tables);
}

void Dams::claim(const Domain& /*domain*/, Claims& claims) const {
  for (const StandingDam& dam : dams) {
    for (const DamPart& part : dam.parts) claims.changed.push_back(part.cell);
    if (dam.trigger_level < never) claims.watched.push_back(dam.trigger_cell);
  }
  for (const DamOutlet& outlet : outlets) {
    for (const std::vector<Cell>* cells : {&outlet.intake, &outlet.tail}) {
      claims.changed.insert(claims.changed.end(), cells->begin(), cells->end());
      claims.watched.insert(claims.watched.end(), cells->begin(), cells->end());
    }
  }
  claims.lines[outflow_kind] = outflows;
}

void Dams::load(const Loading& loading) const {
  const TileLayout& layout = loading.layout;
  const double datum = layout.datum();
  std::vector<Dam> list;
  for (const StandingDam& dam : dams) {
    std::vector<DamCell> cells;
    std::vector<RecordStore::Item> items;
    std::vector<StoredShape> frames;
    for (std::size_t ordinal = 0; ordinal < dam.parts.size(); ++ordinal) {
      const DamPart& part = dam.parts[ordinal];
      if (!layout.holds(part.cell)) continue;
      cells.push_back({layout.index_of(part.cell), part.ground - datum, part.top - datum, part.from_centre});
      items.push_back({ordinal, layout.owns(part.cell)});
      for (int frame = 0; !dam.frames.empty() && frame < StandingDam::frame_count; ++frame) {
        const auto& [shape, east_bed, south_bed] = dam.frames[ordinal * StandingDam::frame_count + frame];
        frames.push_back(as_stored(shape, east_bed, south_bed, datum, loading.domain.numerics.precision));
      }
    }
    list.push_back({.cells = loading.arrays.copy_of(cells),
                    .cell_count = static_cast<int>(cells.size()),
                    .breach = dam.breach.less(datum),
                    .is_cut = dam.is_cut,
                    .level_pool = nullptr,
                    .trigger_cell = layout.index_of(dam.trigger_cell),
                    .trigger_level = dam.trigger_level - datum,
                    .failure_time = loading.records.add(dam_record(list.size(), "failure_time"), 1,
                                                        {{0, loading.ranks.is_root()}}, dam.start),
                    .highest_levels = loading.records.add(dam_record(list.size(), "levels"), dam.parts.size(),
                                                          std::move(items), -wall_height),
                    .frames = loading.arrays.copy_of(frames),
                    .frame_count = frames.empty() ? 0 : StandingDam::frame_count,
                    .shown_progress = loading.arrays.copy_of(std::vector{-1.0})});
  }
  auto* on_device = loading.arrays.zeros<Outlet>(outlets.size());
  std::vector<Outlet> loaded;
  for (const DamOutlet& outlet : outlets) {
    const DamFacts& facts = dam_facts[outlet.dam];
    Dam& dam = list[facts.standing.value_or(0)];
    if (facts.input.is_level_pool) dam.level_pool = on_device + loaded.size();
    loaded.push_back(load_outlet(outlet, facts, dam, loading));
  }
  loading.arrays.write(on_device, loaded);
  const auto outlet_count = static_cast<int>(outlets.size());
  loading.set(OutletView{on_device, outlet_count, loading.add_sums(outlet_count * OutletView::sums_an_outlet),
                         loading.ranks.is_root()});
  const std::vector<ReservoirTile> tiles = reservoir_tiles(dam_facts, layout);
  loading.set(DamView{loading.arrays.copy_of(list), static_cast<int>(list.size()), loading.arrays.copy_of(tiles),
                      static_cast<int>(tiles.size()), loading.add_sums(static_cast<int>(dam_facts.size()))});
}

void Dams::add_to(Tally& tally) const {
  std::vector<double>& stored = tally.sample.reservoirs;
  for (std::size_t dam = 0; dam < dam_facts.size(); ++dam)
    stored.push_back(tally.sums[tally.views.DamView::first_sum + dam] * tally.census.grid().cell_area());
  const double* sums = tally.sums.data() + tally.views.OutletView::first_sum;
  for (const DamOutlet& outlet : outlets) {
    const OutletRecord record{sums[0], sums[1], sums[2], sums[3]};
    sums += OutletView::sums_an_outlet;
    tally.bypasses.push_back({record.discharge, record.passed});
    const DamInput& input = dam_facts[outlet.dam].input;
    if (!input.is_level_pool) continue;
    stored[outlet.dam] = record.stored;
    tally.water_off_grid += record.stored;
    tally.water_in.volume += record.inflow;
    tally.solute_off_grid += record.stored * input.concentration.value_or(0);
    tally.solute_in.volume += record.inflow * input.concentration.value_or(0);
  }
}

/// Bed plus maximum depth is no level where the bed has sunk.
void Dams::amend(Quantity quantity, const Window& block, const ProcessViews& views, const DeviceArrays& arrays,
                 std::vector<double>& values) const {
  if (quantity != quantity::max_level) return;
  for (const Dam& dam : arrays.read(views.dams, views.dam_count)) {
    const std::vector<DamCell> cells = arrays.read(dam.cells, dam.cell_count);
    const std::vector<double> levels = arrays.read(dam.highest_levels, dam.cell_count);
    for (std::size_t index = 0; index < cells.size(); ++index) {
      const Cell cell = arrays.layout().cell_of(cells[index].index);
      if (block.contains(cell) && levels[index] > -wall_height)
        values[block.index(cell)] = arrays.layout().datum() + levels[index];
    }
  }
}

}  // namespace spate
