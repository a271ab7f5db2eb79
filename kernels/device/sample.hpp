// The few numbers that the time series need, gathered on the device.
#pragma once

#include "device/device.hpp"
#include "processes/views.hpp"
#include "step/cell_water.hpp"

namespace spate {

/// With sub-grid terrain, on the cell's lowest terrace.
struct CellSample {
  double bed, depth, discharge_x, discharge_y, concentration;
};

/// A sample's first sums are those of a TileTotals. The processes' follow.
namespace sum_of {
inline constexpr int depth = 0, solute = 1, lost_depth = 2, lost_solute = 3, processes = 4;
}

struct SampleHeader {
  double time, rain_depth;
};

/// What to sample, and a ring for the answers, in device memory. Only the rank's own tiles count.
struct SampleRequest {
  const std::int64_t* cells;  ///< negative for another rank's, whose sample stays zero
  int cell_count;
  int sum_count = sum_of::processes;
  BlockMask counted;
  std::byte* ring;  ///< each entry is a header, the sums, the cells' samples and the structures'. It is zero before
                    ///< they are taken.
  int capacity;
  int structure_count = 0;

  [[nodiscard]] SPATE_HOST_DEVICE std::size_t entry_bytes() const {
    return sizeof(SampleHeader) + sum_count * sizeof(ExactSum) + cell_count * sizeof(CellSample) +
           structure_count * sizeof(StructureFigures);
  }
  [[nodiscard]] SPATE_HOST_DEVICE static ExactSum* sums_in(std::byte* entry) {
    return reinterpret_cast<ExactSum*>(entry + sizeof(SampleHeader));
  }
  [[nodiscard]] SPATE_HOST_DEVICE CellSample* cells_in(std::byte* entry) const {
    return reinterpret_cast<CellSample*>(sums_in(entry) + sum_count);
  }
  [[nodiscard]] SPATE_HOST_DEVICE StructureFigures* structures_in(std::byte* entry) const {
    return reinterpret_cast<StructureFigures*>(cells_in(entry) + cell_count);
  }
};

template <class Scalar>
struct SampleJob {
  enum Part : std::uint8_t { refresh_tiles = 1, add_up = 2, both = 3 };
  ModelView<Scalar> model;
  SampleRequest request;
  Part parts;
  int given_copy;  ///< of the water, for the ring's first entry. If it is negative, the clock says whether and where.

  [[nodiscard]] SPATE_HOST_DEVICE bool is_idle() const { return given_copy < 0 && model.clock->sample_place < 0; }
  [[nodiscard]] SPATE_HOST_DEVICE std::int64_t copy_offset() const {
    return model.tiles.copy_offset(given_copy < 0 ? model.clock->current : given_copy);
  }

  SPATE_HOST_DEVICE void operator()(const Team auto& team, int slot) const {
    std::byte* entry = request.ring + (given_copy < 0 ? model.clock->sample_place : 0) * request.entry_bytes();
    if (slot == wall_slot && (parts & add_up) != 0) return take_samples(team, entry);
    if (model.tiles.roles[slot] == Role::ghost) return;
    if ((parts & refresh_tiles) != 0) refresh_totals(team, slot);
    if ((parts & add_up) == 0 || !team.is_first()) return;
    const TileTotals totals = model.activity.totals[slot];
    ExactSum* sums = request.sums_in(entry);
    add_exactly(team, sums[sum_of::depth], totals.depth);
    add_exactly(team, sums[sum_of::solute], totals.solute);
    add_exactly(team, sums[sum_of::lost_depth], totals.lost_depth);
    add_exactly(team, sums[sum_of::lost_solute], totals.lost_solute);
  }

  /// Sums a tile again if a step has touched it.
  SPATE_HOST_DEVICE void refresh_totals(const Team auto& team, int slot) const {
    if (model.activity.totals_state[slot] != Totals::stale) return;
    const std::int64_t first = cell_index(slot, 0, 0);
    const std::int64_t copy = copy_offset();
    const auto water_in = [&](int cell) {
      const bool counts = request.counted.flags == nullptr ||
                          (model.bed[first + cell] < least_wall &&
                           request.counted.has(model.tiles.positions[slot], cell % tile_size, cell / tile_size));
      return counts ? get_water(model, copy, first + cell) : CellWater{};
    };
    const double depth = team.sum(tile_cells, [&](int cell) { return water_in(cell).depth; });
    const double solute = team.sum(model.concentration != nullptr ? tile_cells : 0, [&](int cell) {
      const CellWater water = water_in(cell);
      return water.depth * water.concentration;
    });
    if (!team.is_first()) return;
    model.activity.totals[slot].depth = depth;
    model.activity.totals[slot].solute = solute;
    model.activity.totals_state[slot] = Totals::fresh;
  }

  /// All but the tiles' totals.
  SPATE_HOST_DEVICE void take_samples(const Team auto& team, std::byte* entry) const {
    const Clock& clock = *model.clock;
    if (team.is_first()) *reinterpret_cast<SampleHeader*>(entry) = {clock.time, clock.sampled_rain_depth};
    const std::int64_t copy = copy_offset();
    team.for_each(request.cell_count, [&](int index) {
      const std::int64_t cell = request.cells[index];
      if (cell < 0) return;
      const Scalar depth = model.depth[copy + cell];
      const Scalar stage = model.stage(cell, depth);
      const double scale =
          model.constants.subgrid ? deepest_discharge_ratio(model.terraces(cell), depth, model.constants.dry_depth) : 1;
      request.cells_in(entry)[index] = {model.bed[cell], stage, scale * model.discharge_x[copy + cell],
                                        scale * model.discharge_y[copy + cell],
                                        model.concentration != nullptr ? model.concentration[copy + cell] : Scalar(0)};
    });
    const ProcessViews& processes = model.processes;
    processes.with<hook::add_sums>(
        [&](const auto& view, int) { view.add_sums(team, model.tiles, model.depth + copy, request.sums_in(entry)); });
    const Present<Scalar> present{model, model.depth + copy, model.discharge_x + copy, model.discharge_y + copy};
    processes.with<hook::add_figures>(
        [&](const auto& view, int) { view.add_figures(team, model, present, request.structures_in(entry)); });
  }
};

}  // namespace spate
