// The water that passes a dam by formula, not over the grid's faces: through a spillway, a pipe or a breach that is
// too narrow for the cells, and all that leaves a level pool. Every rank holds the cells, and does the same.
#pragma once

#include "physics/breach.hpp"
#include "processes/hooks.hpp"
#include "step/cell_water.hpp"

namespace spate {

/// A table of a rising value, which goes on beyond its last point as it came there.
SPATE_HOST_DEVICE double extrapolated(const SeriesView& table, double argument) {
  if (table.count < 2 || argument <= table.points[table.count - 1].time) return table.at(argument);
  const SeriesPoint& last = table.points[table.count - 1];
  const SeriesPoint& before = table.points[table.count - 2];
  return last.value + (argument - last.time) * (last.value - before.value) / (last.time - before.time);
}

struct Spillway {
  double level, width, coefficient;
  SeriesView rating;  ///< discharge by level, in place of a width

  [[nodiscard]] SPATE_HOST_DEVICE double discharge(Heads heads) const {
    if (heads.headwater <= level) return 0;
    return rating.count == 0 ? weir_discharge({level, width, 0}, coefficient, heads)
                             : extrapolated(rating, heads.headwater) *
                                   submergence_factor((heads.tailwater - level) / (heads.headwater - level));
  }
};

/// Volumes in m3 so far.
struct OutletRecord {
  double stored, inflow;  ///< of a level pool
  double passed;
  double discharge;  ///< m3/s in the last step
};

struct CellList {
  const std::int64_t* indices;
  int count;
};

/// Adds water that moves at a speed, in a direction.
template <class Scalar>
SPATE_HOST_DEVICE void pour(const GridView<Scalar>& grid, std::int64_t copy, std::int64_t cell, CellWater added,
                            double speed, double east, double south) {
  const CellWater water = mixed(get_water(grid, copy, cell), added.depth, added.depth * added.concentration);
  set_water(grid, copy, cell, water, grid.constants.dry_depth);
  if (water.depth <= grid.constants.dry_depth) return;
  grid.discharge_x[copy + cell] += Scalar(added.depth * speed * east);
  grid.discharge_y[copy + cell] += Scalar(added.depth * speed * south);
}

struct Outlet {
  Breach breach;
  const double* failure_time;
  bool is_cut;  ///< the breach's open cut is in the grid's bed, and its flow is the grid's
  Spillway spillway;

  CellList intake, tail;  ///< a level pool has no intake. The tail's lowest cell is its first.
  double tail_width;      ///< m
  double east, south;     ///< the direction of the flow

  // Of a level pool.
  SeriesView levels, volumes;  ///< each by the other
  SeriesView inflow;
  double crest_length, concentration;

  OutletRecord* record;

  [[nodiscard]] SPATE_HOST_DEVICE bool is_level_pool() const { return intake.count == 0; }
  [[nodiscard]] SPATE_HOST_DEVICE double pool_level() const { return extrapolated(levels, record->stored); }

  /// What passes, in m3/s.
  struct Flow {
    double total = 0, through_breach = 0;
    double jet_speed = 0;
    double sill;  ///< the lowest level that is open
  };

  [[nodiscard]] SPATE_HOST_DEVICE Flow flow_at(double time, Heads heads, double gravity) const {
    Flow flow{.total = spillway.discharge(heads), .sill = min(spillway.level, breach.top)};
    double opened = 0;
    if (time >= *failure_time) {
      const double progress = breach_progress(breach, time - *failure_time);
      const Notch notch = breach_notch(breach, progress);
      const double whole = breach_discharge(breach, progress, heads, gravity);
      flow.through_breach = positive_part(
          whole - (is_cut ? weir_discharge(open_cut(breach, progress), breach.weir_coefficient, heads) : 0));
      const double depth = max(2.0 / 3 * (heads.headwater - notch.floor), heads.tailwater - notch.floor);
      if (whole > 0) flow.jet_speed = whole / notch.area(depth);
      flow.sill = min(flow.sill, notch.floor);
      opened = notch.width + 2 * notch.side_slope * (breach.top - notch.floor);
    }
    flow.total += flow.through_breach +
                  weir_discharge({breach.top, positive_part(crest_length - opened), 0}, broad_crest_coefficient, heads);
    return flow;
  }
};

/// Moves the water of one outlet in one step.
template <class Scalar, Team Members>
struct OutletStep {
  const Members& team;
  const GridView<Scalar>& grid;
  const Outlet& outlet;
  std::int64_t copy;

  [[nodiscard]] SPATE_HOST_DEVICE double depth(std::int64_t cell) const {
    return positive_part(double{grid.depth[copy + cell]});
  }
  [[nodiscard]] SPATE_HOST_DEVICE double level(std::int64_t cell) const {
    return double{grid.bed[cell]} + grid.stage(cell, Scalar(depth(cell)));
  }
  [[nodiscard]] SPATE_HOST_DEVICE WetPart<Scalar> part_below(std::int64_t cell, double height) const {
    return wet_part(grid.terraces(cell), Scalar(height - grid.bed[cell]));
  }
  template <class Term>
  [[nodiscard]] SPATE_HOST_DEVICE double sum(const CellList& cells, const Term& term) const {
    return team.sum(cells.count, [&](int index) { return double{term(cells.indices[index])}; });
  }
  /// Weighted by the water that each holds; `if_dry` if they hold none.
  template <class Term>
  [[nodiscard]] SPATE_HOST_DEVICE double mean(const CellList& cells, const Term& term, double if_dry) const {
    const double water = sum(cells, [&](std::int64_t cell) { return depth(cell); });
    const double weighted = sum(cells, [&](std::int64_t cell) { return depth(cell) * term(cell); });
    return water > 0 ? weighted / water : if_dry;
  }

  [[nodiscard]] SPATE_HOST_DEVICE Heads heads() const {
    const auto energy_level = [&](std::int64_t cell) {
      const auto inverse = inverse_wet_depth<double>(depth(cell), grid.constants.dry_depth);
      return level(cell) +
             (square(grid.discharge_x[copy + cell] * inverse) + square(grid.discharge_y[copy + cell] * inverse)) /
                 (2 * grid.constants.gravity);
    };
    return {outlet.is_level_pool() ? outlet.pool_level() : mean(outlet.intake, energy_level, -wall_height),
            mean(
                outlet.tail, [&](std::int64_t cell) { return level(cell); }, grid.bed[outlet.tail.indices[0]])};
  }

  /// The most that one step may move, in m3: what lies above the sill, and no more than makes the two levels equal.
  [[nodiscard]] SPATE_HOST_DEVICE double most_volume(Heads now, double sill, double arriving) const {
    const double cell_area = square(grid.constants.cell_size);
    const auto area_of = [&](const CellList& cells) {
      return cell_area * sum(cells, [&](std::int64_t cell) { return part_below(cell, now.headwater).share; });
    };
    const double fall = positive_part(now.headwater - now.tailwater);
    const double tail_area = area_of(outlet.tail);
    if (outlet.is_level_pool()) {
      const double kept = extrapolated(outlet.volumes, max(sill, now.tailwater));
      return min(positive_part(outlet.record->stored + arriving - kept), fall * tail_area);
    }
    const double intake_area = area_of(outlet.intake);
    const double held = cell_area * sum(outlet.intake, [&](std::int64_t cell) { return depth(cell); });
    const double evening = tail_area > 0 ? fall * tail_area * intake_area / (tail_area + intake_area) : 0;
    return min(min(held / 2, evening), positive_part(now.headwater - sill) * intake_area);
  }

  /// Every cell gives the same share of its water. Returns the concentration of that.
  [[nodiscard]] SPATE_HOST_DEVICE double take(double volume) const {
    if (outlet.is_level_pool()) return outlet.concentration;
    const double held = sum(outlet.intake, [&](std::int64_t cell) { return depth(cell); });
    const double concentration = mean(
        outlet.intake, [&](std::int64_t cell) { return get_water(grid, copy, cell).concentration; }, 0);
    team.for_each(outlet.intake.count, [&](int index) {
      const std::int64_t cell = outlet.intake.indices[index];
      CellWater water = get_water(grid, copy, cell);
      water.depth -= volume / square(grid.constants.cell_size) * depth(cell) / held;
      set_water(grid, copy, cell, water, grid.constants.dry_depth);
    });
    return concentration;
  }

  /// The water goes to the low ground: that under the tailwater and the critical depth of the discharge.
  SPATE_HOST_DEVICE void give(double volume, double concentration, const Outlet::Flow& flow, double tailwater) const {
    const double critical_cubed = square(flow.total / outlet.tail_width) / grid.constants.gravity;
    const double reach = tailwater + 1 / inverse_cube_root(max(critical_cubed, 1e-6));
    const double room = sum(outlet.tail, [&](std::int64_t cell) { return part_below(cell, reach).depth; });
    const double speed = flow.jet_speed * flow.through_breach / flow.total;
    team.for_each(outlet.tail.count, [&](int index) {
      const std::int64_t cell = outlet.tail.indices[index];
      const double added = volume / square(grid.constants.cell_size) * part_below(cell, reach).depth / room;
      if (added != 0) pour(grid, copy, cell, {added, concentration}, speed, outlet.east, outlet.south);
    });
  }

  SPATE_HOST_DEVICE void run() const {
    const Clock& clock = *grid.clock;
    const double step = clock.next_time - clock.time;
    const Heads now = heads();
    const Outlet::Flow flow = outlet.flow_at(clock.time + step / 2, now, grid.constants.gravity);
    const double arriving = step * outlet.inflow.mean(clock.time, clock.next_time);
    const double volume = flow.total > 0 ? min(step * flow.total, most_volume(now, flow.sill, arriving)) : 0;
    if (volume > 0) give(volume, take(volume), flow, now.tailwater);
    team.sync();
    if (team.is_first()) {
      OutletRecord& record = *outlet.record;
      if (outlet.is_level_pool()) record.stored += arriving - volume;
      record.inflow += arriving;
      record.passed += volume;
      record.discharge = step > 0 ? volume / step : flow.total;
    }
    team.sync();
  }
};

struct OutletView {
  static constexpr unsigned hooks = hook::limit_step | hook::transfer | hook::add_sums;
  static constexpr int sums_an_outlet = sizeof(OutletRecord) / sizeof(double);

  const Outlet* outlets;
  int outlet_count;
  int first_sum;
  bool counts;  ///< on one rank

  [[nodiscard]] SPATE_HOST_DEVICE bool transfers() const { return outlet_count > 0; }

  /// A level pool's water is not on the grid, and would not pace the step in which it comes.
  template <class Scalar>
  SPATE_HOST_DEVICE void limit_step(StepLimit& limit, const Constants<Scalar>& constants, double from,
                                    double /*to*/) const {
    for (const Outlet* outlet = outlets; outlet != outlets + outlet_count; ++outlet) {
      if (!outlet->is_level_pool()) continue;
      const double level = outlet->pool_level();
      const double depth = level - outlet->breach.bottom;
      const double sill =
          from >= *outlet->failure_time ? outlet->breach.bottom : min(outlet->spillway.level, outlet->breach.top);
      limit.sheet_speed =
          max(limit.sheet_speed, 2 * sqrt(constants.gravity * positive_part(max(level - sill, 0.01 * depth))));
    }
  }

  template <class Scalar, Team Members>
  SPATE_HOST_DEVICE void transfer(const Members& team, const GridView<Scalar>& grid) const {
    for (int index = 0; index < outlet_count; ++index)
      OutletStep<Scalar, Members>{team, grid, outlets[index], grid.now->read}.run();
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void add_sums(const Team auto& team, const TileGrid& /*tiles*/, const Scalar* /*depths*/,
                                  ExactSum* sums) const {
    team.for_each(counts ? outlet_count : 0, [&](int index) {
      const OutletRecord& record = *outlets[index].record;
      ExactSum* own = sums + first_sum + std::int64_t{index} * sums_an_outlet;
      add_exactly(team, own[0], record.stored);
      add_exactly(team, own[1], record.inflow);
      add_exactly(team, own[2], record.passed);
      add_exactly(team, own[3], record.discharge);
    });
  }
};

}  // namespace spate
