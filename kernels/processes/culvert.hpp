// Culverts, which move water between two patches of cells. Every rank holds the cells, and does the same.
#pragma once

#include "physics/crest.hpp"
#include "processes/outlet.hpp"
#include "processes/structure_figures.hpp"

namespace spate {

/// A culvert's discharge in m3/s, by the head over its higher invert in barrel heights.
struct CulvertRating {
  static constexpr int free_steps = 64, drowned_steps = 12;
  static constexpr double full_head = 0.75;  ///< from which the barrel counts as full

  /// With no tailwater, from each end: over the root of the head, at even steps of head / (1 + head).
  float free[2][free_steps + 1];
  /// Where the tailwater governs: over the root of the fall in m, at even steps up to `full_head`.
  float drowned[drowned_steps + 1];

  [[nodiscard]] SPATE_HOST_DEVICE double discharge(int from, double head, double fall, double height) const {
    const auto between = [](const float* nodes, int steps, double share) {
      const auto first = static_cast<int>(min(share * steps, steps - 1.0));
      return nodes[first] + (share * steps - first) * (nodes[first + 1] - nodes[first]);
    };
    return min(between(free[from], free_steps, head / (1 + head)) * sqrt(head),
               between(drowned, drowned_steps, min(head / full_head, 1.0)) * fall / sqrt(eased_fall(fall, height)));
  }
};

struct CulvertEnd {
  CellList cells;  ///< the lowest first
  double invert;
  double east, south;  ///< the way out of the barrel
  double width;        ///< of the patch, m
};

struct Culvert {
  CulvertEnd ends[2];  ///< the inlet and the outlet
  double height, area;
  double own_share;  ///< of its cells, which other culverts may use too
  bool has_flap;
};

struct CulvertRecord {
  double discharge, volume;  ///< in the last step, and so far
};

/// One end in one step.
template <class Scalar>
struct CulvertMouth {
  const GridView<Scalar>& grid;
  const CulvertEnd& end;
  std::int64_t copy;

  [[nodiscard]] SPATE_HOST_DEVICE double wet_depth(std::int64_t cell) const {
    return grid.depth[copy + cell] > grid.constants.dry_depth ? grid.depth[copy + cell] : 0;
  }
  [[nodiscard]] SPATE_HOST_DEVICE WetPart<Scalar> part_below(std::int64_t cell, double level) const {
    const auto stage = Scalar(level - grid.bed[cell]);
    return grid.constants.subgrid ? wet_part(grid.terraces(cell), stage)
                                  : WetPart<Scalar>{positive_part(stage), 0, Scalar(stage > 0 ? 1 : 0)};
  }
  template <class Term>
  [[nodiscard]] SPATE_HOST_DEVICE double sum(const Term& term) const {
    double total = 0;
    for (int index = 0; index < end.cells.count; ++index) total += term(end.cells.indices[index]);
    return total;
  }

  [[nodiscard]] SPATE_HOST_DEVICE double water() const {
    return sum([&](std::int64_t cell) { return wet_depth(cell); });
  }
  [[nodiscard]] SPATE_HOST_DEVICE double floor() const { return grid.bed[end.cells.indices[0]]; }

  /// Weighted by depth; of a dry end, its lowest ground.
  [[nodiscard]] SPATE_HOST_DEVICE double level(double held) const {
    if (held == 0) return floor();
    return sum([&](std::int64_t cell) {
             return wet_depth(cell) * (double{grid.bed[cell]} + grid.stage(cell, grid.depth[copy + cell]));
           }) /
           held;
  }

  [[nodiscard]] SPATE_HOST_DEVICE double area_below(double level) const {
    return square(grid.constants.cell_size) * sum([&](std::int64_t cell) { return part_below(cell, level).share; });
  }

  /// Takes up to half of what stands above the invert, as a depth over one cell, and says how much and what it holds.
  [[nodiscard]] SPATE_HOST_DEVICE CellWater take(double wanted) const {
    const auto spare = [&](std::int64_t cell) {
      return positive_part(wet_depth(cell) - part_below(cell, end.invert).depth);
    };
    const double all_spare = sum(spare);
    if (all_spare == 0) return {};
    const double share = min(wanted / all_spare, 0.5);
    const double solute = sum([&](std::int64_t cell) {
      const double taken = share * spare(cell);
      if (taken == 0) return 0.0;
      const CellWater water = get_water(grid, copy, cell);
      set_water(grid, copy, cell, {water.depth - taken, water.concentration}, grid.constants.dry_depth);
      wake(cell);
      return taken * water.concentration;
    });
    return {share * all_spare, solute / (share * all_spare)};
  }

  /// To the ground below `reach`.
  SPATE_HOST_DEVICE void give(CellWater given, double reach, double speed) const {
    const double share = given.depth / sum([&](std::int64_t cell) { return part_below(cell, reach).depth; });
    for (int index = 0; index < end.cells.count; ++index) {
      const std::int64_t cell = end.cells.indices[index];
      const double added = share * part_below(cell, reach).depth;
      if (added == 0) continue;
      pour(grid, copy, cell, {added, given.concentration}, speed, end.east, end.south);
      wake(cell);
    }
  }

  /// With the tiles round it. Others may write the same at the same time.
  SPATE_HOST_DEVICE void wake(std::int64_t cell) const {
    std::uint8_t& flags = grid.activity.wetness[(copy + cell) / tile_cells];
    if ((flags & wetness::everywhere) != wetness::everywhere) flags = wetness::everywhere;
  }
};

struct CulvertView {
  static constexpr unsigned hooks = hook::convey | hook::add_figures;

  const Culvert* culverts;
  const CulvertRating* ratings;
  CulvertRecord* culvert_records;
  int culvert_count;
  /// Culverts that share cells are one group, for one thread. These are the groups' members, and where each starts.
  const int *members, *first_members;
  const int *slots, *first_slots;  ///< likewise, the tiles that their cells lie in
  int convey_count;
  int first_figure;
  bool counts_culverts;  ///< on one rank

  /// From the inlet to the outlet, in m3/s. The levels may come together by half in a step, and so never cross.
  template <class Scalar>
  [[nodiscard]] SPATE_HOST_DEVICE double discharge_of(int index, const GridView<Scalar>& grid, double step) const {
    const Culvert& culvert = culverts[index];
    const CulvertMouth<Scalar> inlet{grid, culvert.ends[0], grid.now->read};
    const CulvertMouth<Scalar> outlet{grid, culvert.ends[1], grid.now->read};
    const double at_inlet = inlet.water();
    const double at_outlet = outlet.water();
    if (at_inlet + at_outlet == 0) return 0;
    const double inlet_level = inlet.level(at_inlet);
    const double outlet_level = outlet.level(at_outlet);
    const int from = inlet_level >= outlet_level ? 0 : 1;
    const double headwater = max(inlet_level, outlet_level);
    const double head = headwater - max(inlet.end.invert, outlet.end.invert);
    const double fall = abs(inlet_level - outlet_level);
    const double rounding =
        (sizeof(Scalar) == 4 ? 0x1p-20 : 0x1p-49) *
        (sizeof(Scalar) == 4 ? 2 * headwater - inlet.floor() - outlet.floor() : 4 * abs(headwater) + 1);
    if (head <= 0 || fall <= rounding || (from == 0 ? at_inlet : at_outlet) == 0 || (from == 1 && culvert.has_flap))
      return 0;
    const double inlet_area = inlet.area_below(headwater);
    const double outlet_area = outlet.area_below(headwater);
    const double evening = fall * culvert.own_share * inlet_area * outlet_area / max(inlet_area + outlet_area, 1e-9);
    const double by_law = ratings[index].discharge(from, head / culvert.height, fall, culvert.height);
    return (from == 0 ? 1 : -1) * (by_law * step > evening / 2 ? evening / (2 * step) : by_law);
  }

  /// The water leaves no faster than it can pass the patch, since the law counts its jet as lost.
  template <class Scalar>
  SPATE_HOST_DEVICE void move(int index, const GridView<Scalar>& grid, double step) const {
    const Culvert& culvert = culverts[index];
    CulvertRecord& record = culvert_records[index];
    const int from = record.discharge > 0 ? 0 : 1;
    const double cell_area = square(grid.constants.cell_size);
    const CellWater taken =
        CulvertMouth<Scalar>{grid, culvert.ends[from], grid.now->read}.take(abs(record.discharge) * step / cell_area);
    const double volume = taken.depth * cell_area;
    record.discharge = (from == 0 ? volume : -volume) / step;
    record.volume += from == 0 ? volume : -volume;
    if (volume == 0) return;
    const CulvertMouth<Scalar> exit{grid, culvert.ends[1 - from], grid.now->read};
    const double tailwater = exit.level(exit.water());
    const double depth = max(tailwater - exit.floor(), culvert.height / 2);
    exit.give(taken, max(tailwater, exit.floor()) + culvert.height / 4,
              volume / (step * max(culvert.area, exit.end.width * depth)));
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void convey(int group, const GridView<Scalar>& grid) const {
    bool may_be_wet = false;
    for (const int* slot = slots + first_slots[group]; slot != slots + first_slots[group + 1]; ++slot)
      may_be_wet |= grid.activity.totals_state[*slot] != Totals::untouched || grid.tiles.roles[*slot] == Role::ghost;
    if (!may_be_wet) return;
    const double step = grid.clock->next_time - grid.clock->time;
    for (int place = first_members[group]; place < first_members[group + 1]; ++place)
      culvert_records[members[place]].discharge = discharge_of(members[place], grid, step);
    for (int place = first_members[group]; place < first_members[group + 1] && step > 0; ++place) {
      if (culvert_records[members[place]].discharge != 0) move(members[place], grid, step);
    }
  }

  template <class Scalar>
  SPATE_HOST_DEVICE void add_figures(const Team auto& team, const GridView<Scalar>& grid,
                                     const Present<Scalar>& present, StructureFigures* figures) const {
    team.for_each(counts_culverts ? culvert_count : 0, [&](int index) {
      StructureFigures& own = figures[first_figure + index];
      own.add_flow(team, culvert_records[index].discharge, culvert_records[index].volume);
      for (int end = 0; end < 2; ++end) {
        const CellList& patch = culverts[index].ends[end].cells;
        for (int place = 0; place < patch.count; ++place)
          own.add_level(team, end, present, patch.indices[place], 1, grid.constants.dry_depth);
      }
    });
  }
};

}  // namespace spate
