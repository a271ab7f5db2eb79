#include "solver/load_features.hpp"

#include "model/block_cache.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace spate {
namespace {

int column_in_tile(std::int64_t index) { return static_cast<int>(index % tile_size); }
int row_in_tile(std::int64_t index) { return static_cast<int>(index % tile_cells / tile_size); }

/// From items that are sorted by their cells' indices.
template <class ByCell>
auto load_per_tile(const ByCell& by_cell, DeviceArrays& arrays) {
  using Item = typename ByCell::mapped_type;
  if (by_cell.empty()) return PerTile<Item>{};
  std::vector<Item> items;
  std::vector<int> first(arrays.layout().slot_count() + 1);
  for (const auto& [index, item] : by_cell) {
    items.push_back(item);
    ++first[index / tile_cells + 1];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  return PerTile<Item>{arrays.copy_of(items), arrays.copy_of(first)};
}

/// The level of critical flow above the lowest bed, as a table over the discharge.
Series critical_heights(const std::vector<double>& beds, double lowest, const Model& model) {
  Series table{{0, 0}};
  for (int entry = 0; entry < 380; ++entry) {
    const double height = 1e-4 * std::pow(1.05, entry);  // up to 10 km
    double weights = 0;
    for (const double bed : beds) weights += inflow_weight(lowest + height, bed);
    table.push_back({std::sqrt(model.gravity) * model.grid.cell_size * weights, height});
  }
  return table;
}

template <class Scalar>
Boundary load_boundary(const OpenBoundary& boundary, std::vector<double> beds, const Model& model,
                       DeviceArrays& arrays) {
  std::vector<std::int64_t> cells;
  for (const Face& face : boundary.faces) {
    if (boundary.type == BoundaryType::discharge) cells.push_back(arrays.layout().index_of(face.cell));
  }
  for (double& bed : beds) bed = Scalar(bed - arrays.layout().datum());
  const double lowest = *std::ranges::min_element(beds);
  Series value = boundary.value;
  if (boundary.type == BoundaryType::level) {
    for (SeriesPoint& point : value) point.value -= arrays.layout().datum();
  }
  return {.type = boundary.type,
          .value = arrays.series(value),
          .inflow_depth = arrays.series(boundary.inflow_depth),
          .concentration = arrays.series(boundary.concentration),
          .critical_height = arrays.series(
              boundary.type == BoundaryType::discharge ? critical_heights(beds, lowest, model) : Series{}),
          .lowest_bed = lowest,
          .cells = arrays.copy_of(cells),
          .cell_count = static_cast<int>(cells.size())};
}

template <class Scalar>
void load_boundaries(const Model& model, const std::vector<std::vector<double>>& beds, DeviceArrays& arrays,
                     StepData<Scalar>& data) {
  std::vector<Boundary> boundaries;
  std::map<std::int64_t, RimCell> rim;
  for (const OpenBoundary& boundary : model.boundaries) {
    for (const Face& face : boundary.faces) {
      if (!arrays.layout().holds(face.cell)) continue;
      const std::int64_t index = arrays.layout().index_of(face.cell);
      const RimCell walled{
          column_in_tile(index), row_in_tile(index), {no_boundary, no_boundary, no_boundary, no_boundary}};
      rim.try_emplace(index, walled).first->second.boundary[static_cast<int>(face.side)] =
          static_cast<int>(boundaries.size());
    }
    boundaries.push_back(load_boundary<Scalar>(boundary, beds[boundaries.size()], model, arrays));
  }
  data.boundaries = arrays.copy_of(boundaries);
  data.boundaries_now = arrays.zeros<BoundaryNow>(boundaries.size());
  data.boundary_count = static_cast<int>(boundaries.size());
  data.rim = load_per_tile(rim, arrays);
}

/// The tiles where water can appear on dry ground, or start to move, with no wave to bring it.
std::vector<std::uint8_t> always_active_tiles(const Model& model, const TileLayout& layout) {
  std::vector<std::uint8_t> active(layout.slot_count(), model.soaks() ? 1 : 0);
  // These cells change just before a step, and their water can leave in it.
  const auto add_with_neighbours = [&](Cell cell) {
    for (const Side side : all_sides) active[layout.slot_of(beyond({cell, side}))] = 1;
    active[layout.slot_of(cell)] = 1;
  };
  for (const InflowArea& inflow : model.inflows) std::ranges::for_each(inflow.cells, add_with_neighbours);
  for (const StandingDam& dam : model.dams) {
    for (const DamPart& part : dam.parts) add_with_neighbours(part.cell);
  }
  for (const OpenBoundary& boundary : model.boundaries) {
    if (boundary.type == BoundaryType::open || boundary.type == BoundaryType::normal_depth) continue;
    for (const Face& face : boundary.faces) active[layout.slot_of(face.cell)] = 1;
  }
  return active;
}

template <class Scalar>
void load_taps(const std::vector<std::vector<Face>>& groups, Share<Scalar>& share) {
  std::multimap<std::int64_t, Tap> taps;
  std::multimap<std::int64_t, std::size_t> ordinals;  // in the same order
  std::size_t count = 0;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const Face& face : groups[group]) {
      const std::size_t ordinal = count++;
      if (!share.layout.owns(face.cell)) continue;
      const std::int64_t index = share.layout.index_of(face.cell);
      taps.emplace(index, Tap{column_in_tile(index), row_in_tile(index), face.side, static_cast<int>(group), 0});
      ordinals.emplace(index, ordinal);
    }
  }
  std::vector<RecordArray::Item> items;
  items.reserve(ordinals.size());
  for (const auto& [index, ordinal] : ordinals) items.push_back({ordinal, true});
  for (auto& [index, tap] : taps) {
    tap.record = static_cast<int>(share.taps.size());
    share.taps.push_back({static_cast<int>(index / tile_cells), tap});
  }
  share.data.taps = load_per_tile(taps, share.arrays);
  share.data.tap_count = static_cast<int>(taps.size());
  share.data.tap_records = share.template add_records<TapRecord>("taps", count, std::move(items));
}

}  // namespace

std::vector<std::vector<Face>> tap_groups(const Model& model) {
  std::vector<std::vector<Face>> groups(1);
  for (const OpenBoundary& boundary : model.boundaries) {
    groups[0].insert(groups[0].end(), boundary.faces.begin(), boundary.faces.end());
  }
  for (const std::vector<Section>* sections : {&model.sections, &model.outflows}) {
    for (const Section& section : *sections) groups.insert(groups.end(), {section.faces, section.entries});
  }
  return groups;
}

std::vector<std::vector<double>> boundary_beds(const Model& model) {
  BlockCache bed(model.grid, model.bed);
  std::vector<std::vector<double>> beds;
  for (const OpenBoundary& boundary : model.boundaries) {
    beds.emplace_back();
    for (const Face& face : boundary.faces) beds.back().push_back(bed.at(face.cell));
  }
  return beds;
}

template <class Scalar>
void load_features(const Model& model, const std::vector<std::vector<double>>& beds, Share<Scalar>& share) {
  DeviceArrays& arrays = share.arrays;
  load_boundaries(model, beds, arrays, share.data);
  share.data.always_active = arrays.copy_of(always_active_tiles(model, share.layout));
  const std::vector<std::vector<Face>> groups = tap_groups(model);
  load_taps(groups, share);

  std::vector<std::int64_t> gauges;
  gauges.reserve(model.gauges.size());
  for (const Gauge& gauge : model.gauges)
    gauges.push_back(share.layout.owns(gauge.cell) ? share.layout.index_of(gauge.cell) : -1);
  const int sum_count = sum_of::tap_group(static_cast<int>(groups.size()));
  share.request = {.cells = arrays.copy_of(gauges),
                   .cell_count = static_cast<int>(gauges.size()),
                   .cell_samples = arrays.zeros<CellSample>(gauges.size()),
                   .sums = arrays.zeros<ExactSum>(sum_count),
                   .sum_count = sum_count};
}

template void load_features(const Model&, const std::vector<std::vector<double>>&, Share<float>&);
template void load_features(const Model&, const std::vector<std::vector<double>>&, Share<double>&);

}  // namespace spate
