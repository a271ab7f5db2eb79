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

/// What to sample and where the answers go, all in device memory. Only the rank's own tiles count.
struct SampleRequest {
  const std::int64_t* cells;  ///< negative for another rank's, whose sample stays zero
  int cell_count;
  CellSample* cell_samples;
  ExactSum* sums;
  int sum_count = sum_of::processes;
  int copy;  ///< the present one of the water
  BlockMask counted;
};

template <class Scalar>
struct SampleJob {
  enum Part : std::uint8_t { refresh_tiles, start, add_tiles };
  ModelView<Scalar> model;
  SampleRequest request;
  Part part;

  SPATE_HOST_DEVICE void operator()(const Team auto& team, int slot) const {
    if (part == start) return take_samples(team);
    if (model.tiles.roles[slot] == Role::ghost) return;
    if (part == refresh_tiles) return refresh_totals(team, slot);
    const TileTotals totals = model.activity.totals[slot];
    add_exactly(team, request.sums[sum_of::depth], totals.depth);
    add_exactly(team, request.sums[sum_of::solute], totals.solute);
    add_exactly(team, request.sums[sum_of::lost_depth], totals.lost_depth);
    add_exactly(team, request.sums[sum_of::lost_solute], totals.lost_solute);
  }

  /// Sums a tile again if a step has touched it.
  SPATE_HOST_DEVICE void refresh_totals(const Team auto& team, int slot) const {
    if (model.activity.totals_stale[slot] == 0) return;
    const std::int64_t first = cell_index(slot, 0, 0);
    const auto water_in = [&](int cell) {
      const bool counts = request.counted.flags == nullptr ||
                          (model.bed[first + cell] < least_wall &&
                           request.counted.has(model.tiles.positions[slot], cell % tile_size, cell / tile_size));
      return counts ? get_water(model, model.tiles.copy_offset(request.copy), first + cell) : CellWater{};
    };
    const double depth = team.sum(tile_cells, [&](int cell) { return water_in(cell).depth; });
    const double solute = team.sum(model.concentration != nullptr ? tile_cells : 0, [&](int cell) {
      const CellWater water = water_in(cell);
      return water.depth * water.concentration;
    });
    if (!team.is_first()) return;
    model.activity.totals[slot].depth = depth;
    model.activity.totals[slot].solute = solute;
    model.activity.totals_stale[slot] = 0;
  }

  /// Starts the sums afresh, and takes all but the tiles' totals.
  SPATE_HOST_DEVICE void take_samples(const Team auto& team) const {
    team.for_each(request.sum_count * ExactSum::digit_count, [&](int index) {
      request.sums[index / ExactSum::digit_count].digits[index % ExactSum::digit_count] = 0;
    });
    team.sync();
    const std::int64_t copy = model.tiles.copy_offset(request.copy);
    team.for_each(request.cell_count, [&](int index) {
      const std::int64_t cell = request.cells[index];
      if (cell < 0) return;
      const Scalar depth = model.depth[copy + cell];
      const Scalar stage = model.stage(cell, depth);
      const double scale =
          model.constants.subgrid ? deepest_discharge_ratio(model.terraces(cell), depth, model.constants.dry_depth) : 1;
      request.cell_samples[index] = {model.bed[cell], stage, scale * model.discharge_x[copy + cell],
                                     scale * model.discharge_y[copy + cell],
                                     model.concentration != nullptr ? model.concentration[copy + cell] : Scalar(0)};
    });
    const ProcessViews& processes = model.processes;
    processes.with<hook::add_sums>(
        [&](const auto& view, int) { view.add_sums(team, model.tiles, model.depth + copy, request.sums); });
  }
};

template <class Scalar>
void run_sample(Device auto& device, const ModelView<Scalar>& model, const SampleRequest& request) {
  using Job = SampleJob<Scalar>;
  const int slots = model.tiles.slot_count;
  device.run(Job{model, request, Job::refresh_tiles},
             {.count = slots, .by_teams = true, .least_threaded = 256, .chunk = 64});
  device.run(Job{model, request, Job::start}, {.count = 1, .by_teams = true});
  device.run(Job{model, request, Job::add_tiles}, {.count = slots});
}

}  // namespace spate
