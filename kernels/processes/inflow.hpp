// Water and solute that are let in over some cells.
#pragma once

#include "processes/hooks.hpp"
#include "step/cell_water.hpp"

namespace spate {

struct Inflow {
  SeriesView discharge, concentration, solute_rate;
  double area;  ///< m2
};

/// What each of an inflow's cells gets in one step: a depth, the solute in it, and solute without water.
struct InflowNow {
  double depth, solute, spill;
};

struct FedCell {
  std::int64_t index;
  int first_inflow, end_inflow;  ///< a range of `inflows_of_cells`
};

/// What a cell has got so far, per unit area.
struct FeedRecord {
  double depth, solute, waiting_solute;
};

struct InflowView {
  static constexpr unsigned hooks = hook::limit_step | hook::plan | hook::feed | hook::add_sums;

  const Inflow* inflows;
  InflowNow* inflows_now;
  int inflow_count;
  const FedCell* fed_cells;
  FeedRecord* records;
  int feed_count;
  const int* inflows_of_cells;
  int first_sum;  ///< of those of a FeedRecord

  [[nodiscard]] SPATE_HOST_DEVICE bool feeds_any_rank() const { return inflow_count > 0; }

  template <class Scalar>
  SPATE_HOST_DEVICE void limit_step(StepLimit& limit, const Constants<Scalar>& /*constants*/, double from,
                                    double to) const {
    for (int index = 0; index < inflow_count; ++index)
      limit.rise_rate += inflows[index].discharge.peak(from, to) / inflows[index].area;
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void plan(const Team auto& team, const Present<Scalar>& /*present*/,
                              const Constants<Scalar>& /*constants*/, const Clock& clock) const {
    const auto mean = [&](const SeriesView& series) { return series.mean(clock.time, clock.next_time); };
    const double step = clock.next_time - clock.time;
    team.for_each(inflow_count, [&](int index) {
      const Inflow& inflow = inflows[index];
      const double depth = step * mean(inflow.discharge) / inflow.area;
      inflows_now[index] = {depth, depth * mean(inflow.concentration), step * mean(inflow.solute_rate) / inflow.area};
    });
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void feed(int index, const Water<Scalar>& fields, const Constants<Scalar>& constants,
                              const StepNow<Scalar>& now) const {
    const FedCell& cell = fed_cells[index];
    FeedRecord& record = records[index];
    double depth = 0;
    double solute = 0;
    for (int entry = cell.first_inflow; entry < cell.end_inflow; ++entry) {
      const InflowNow& inflow = inflows_now[inflows_of_cells[entry]];
      depth += inflow.depth;
      solute += inflow.solute;
      record.waiting_solute += inflow.spill;
    }
    const CellWater water = get_water(fields, now.read, cell.index);
    // A spill on dry ground lies there until water comes.
    if (water.depth + depth > constants.dry_depth) {
      solute += record.waiting_solute;
      record.waiting_solute = 0;
    }
    set_water(fields, now.read, cell.index, mixed(water, depth, solute), constants.dry_depth);
    record.depth += depth;
    record.solute += solute;
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void add_sums(const Team auto& team, const TileGrid& tiles, const Scalar* /*depths*/,
                                  ExactSum* sums) const {
    team.for_each(feed_count, [&](int index) {
      if (tiles.roles[fed_cells[index].index / tile_cells] == Role::ghost) return;
      add_exactly(team, sums[first_sum], records[index].depth);
      add_exactly(team, sums[first_sum + 1], records[index].solute);
      add_exactly(team, sums[first_sum + 2], records[index].waiting_solute);
    });
  }
};

}  // namespace spate
