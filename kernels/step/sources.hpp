// Inflows, rain and infiltration. They act on the present state, just before the step that they belong to.
#pragma once

#include "step/step_data.hpp"

namespace spate {

/// A cell's water with its carries, in double precision.
struct CellWater {
  double depth, concentration;
};

template <class Scalar>
SPATE_HOST_DEVICE CellWater get_water(const StepData<Scalar>& data, std::int64_t copy, std::int64_t cell) {
  const auto exact = [&](const Scalar* state, const Scalar* carry) { return double{state[copy + cell]} + carry[cell]; };
  return {exact(data.depth, data.depth_carry),
          data.concentration != nullptr ? exact(data.concentration, data.concentration_carry) : 0.0};
}

/// Water that is added brings no momentum, and water that is taken takes its share.
template <class Scalar>
SPATE_HOST_DEVICE void set_water(const StepData<Scalar>& data, std::int64_t copy, std::int64_t cell, CellWater water) {
  const Scalar old_depth = data.depth[copy + cell];
  const auto depth = Scalar(positive_part(water.depth));
  data.depth[copy + cell] = depth;
  data.depth_carry[cell] = Scalar(water.depth - depth);
  if (depth < old_depth) {
    const Scalar left = depth > data.constants.dry_depth ? depth / old_depth : 0;
    data.discharge_x[copy + cell] *= left;
    data.discharge_y[copy + cell] *= left;
  }
  if (data.concentration == nullptr) return;
  const auto concentration = Scalar(water.concentration);
  data.concentration[copy + cell] = concentration;
  data.concentration_carry[cell] = Scalar(water.concentration - concentration);
}

/// `solute` is a concentration times a depth.
SPATE_HOST_DEVICE CellWater mixed(CellWater water, double depth, double solute) {
  const double new_depth = positive_part(water.depth) + depth;
  return {water.depth + depth, new_depth > 0 ? water.concentration + (solute - depth * water.concentration) / new_depth
                                             : water.concentration};
}

template <class Scalar>
SPATE_HOST_DEVICE void feed_cell(const StepData<Scalar>& data, int index) {
  const Sources<Scalar>& sources = data.sources;
  const SourceCell& cell = sources.cells[index];
  SourceRecord& record = sources.records[index];
  double depth = 0;
  double solute = 0;
  for (int entry = cell.first_inflow; entry < cell.end_inflow; ++entry) {
    const InflowNow& inflow = sources.inflows_now[sources.inflows_of_cells[entry]];
    depth += inflow.depth;
    solute += inflow.solute;
    record.waiting_solute += inflow.spill;
  }
  const CellWater water = get_water(data, data.now->read, cell.index);
  // A spill on dry ground lies there until water comes.
  if (water.depth + depth > data.constants.dry_depth) {
    solute += record.waiting_solute;
    record.waiting_solute = 0;
  }
  set_water(data, data.now->read, cell.index, mixed(water, depth, solute));
  record.depth += depth;
  record.solute += solute;
}

/// Rain, which is clean, and infiltration, which takes solute with it. For teams, see plan.hpp.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void soak_tile(const Team& team, const StepData<Scalar>& data, int slot) {
  const Sources<Scalar>& sources = data.sources;
  if (data.leaves.flags != nullptr && data.tiles.roles[slot] == Role::ghost) return;  // another level holds its water
  const double rain = data.clock->rain_depth;
  const double step = data.clock->next_time - data.clock->time;
  const std::int64_t copy = data.now->read;
  double own_solute = 0;
  const double depth = team.sum(tile_cells, [&](int offset) {
    const std::int64_t cell = cell_index(slot, 0, 0) + offset;
    if (data.bed[cell] > least_wall) return 0.0;
    CellWater water = mixed(get_water(data, copy, cell), rain, 0);
    const double lost =
        sources.infiltration != nullptr ? min(step * sources.infiltration[cell], positive_part(water.depth)) : 0.0;
    if (rain == 0 && lost == 0) return 0.0;
    water.depth -= lost;
    set_water(data, copy, cell, water);
    own_solute += lost * water.concentration;
    return lost;
  });
  const double solute = team.total(own_solute);
  if (!team.leads()) return;
  data.tile_totals[slot].infiltrated_depth += depth;
  data.tile_totals[slot].infiltrated_solute += solute;
  data.totals_stale[slot] = 1;  // a coarse level may sit out the step
}

/// The signal speed that keeps the step short enough for the water that sources may add to dry ground in it.
template <class Scalar>
SPATE_HOST_DEVICE double source_speed(const StepData<Scalar>& data, double from, double to) {
  const Sources<Scalar>& sources = data.sources;
  const double rain = sources.rain.peak(from, to);
  double rate = rain;  // m/s
  for (int index = 0; index < sources.inflow_count; ++index)
    rate += sources.inflows[index].discharge.peak(from, to) / sources.inflows[index].area;
  // With dt = reach / speed, the depth rate * dt has waves of speed 2 sqrt(g rate dt).
  const double waves =
      rate > 0 ? 1 / inverse_cube_root(4 * data.constants.gravity * rate * data.cfl * data.cell_size) : 0;
  return max(waves, rain > 0 ? sqrt(data.constants.gravity * sources.steepest_fall) : 0.0);
}

/// Sets what the sources add in the step under way.
template <class Team, class Scalar>
SPATE_HOST_DEVICE void plan_sources(const Team& team, const StepData<Scalar>& data, Clock& clock) {
  const Sources<Scalar>& sources = data.sources;
  const auto mean = [&](const SeriesView& series) { return series.mean(clock.time, clock.next_time); };
  const double step = clock.next_time - clock.time;
  clock.rain_depth = step * mean(sources.rain);
  clock.total_rain_depth += clock.rain_depth;
  team.for_each(sources.inflow_count, [&](int index) {
    const Inflow& inflow = sources.inflows[index];
    const double depth = step * mean(inflow.discharge) / inflow.area;
    sources.inflows_now[index] = {depth, depth * mean(inflow.concentration),
                                  step * mean(inflow.solute_rate) / inflow.area};
  });
}

}  // namespace spate
