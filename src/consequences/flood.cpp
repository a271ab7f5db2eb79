#include "consequences/flood.hpp"

#include "io/gis/geotiff.hpp"
#include "io/hdf5/array_file.hpp"
#include "results/maps.hpp"

namespace spate {

Flood::Flood(const std::filesystem::path& folder)
    : grid(geo::grid_of_map(map_path(folder, kind_of(quantity::arrival_time)))) {
  for (const auto& [member, map] : {std::pair{&FloodCell::arrival, quantity::arrival_time},
                                    {&FloodCell::wave_arrival, quantity::wave_arrival_time},
                                    {&FloodCell::peak_time, quantity::time_of_max_depth},
                                    {&FloodCell::depth, quantity::max_depth},
                                    {&FloodCell::level, quantity::max_level},
                                    {&FloodCell::speed, quantity::max_speed},
                                    {&FloodCell::unit_discharge, quantity::max_unit_discharge},
                                    {&FloodCell::total_depth, quantity::max_total_depth},
                                    {&FloodCell::hazard_class, quantity::hazard_aidr}})
    maps_.emplace_back(member, geo::open_map(map_path(folder, kind_of(map))));
  maps_.emplace_back(&FloodCell::bed, ArrayReader(folder / result_file::snapshots).field("bed"));
  has_land_.resize(grid.blocks().size());
  for (const Window& block : geo::blocks_with_data(map_path(folder, kind_of(quantity::arrival_time)))) {
    const std::vector<double> arrivals = maps_.front().second(block);
    for (std::size_t index = 0; index < arrivals.size(); ++index) {
      if (!is_nodata(arrivals[index])) (arrivals[index] > 0 ? land : lake).insert(block.cell(index));
    }
    has_land_[grid.block_index({block.column, block.row})] =
        std::ranges::any_of(arrivals, [](double time) { return time > 0; });
  }
}

FloodCell Flood::at(Cell cell) {
  if (!last_block_.contains(cell)) {
    last_block_ = grid.block_at(cell);
    last_ = blocks_.get(CellSet::block_of(cell), [&] {
      std::vector<FloodCell> cells(last_block_.size());
      for (const auto& [member, map] : maps_) {
        const std::vector<double> values = map(last_block_);
        for (std::size_t index = 0; index < values.size(); ++index)
          cells[index].*member = static_cast<float>(values[index]);
      }
      return cells;
    });
  }
  return (*last_)[last_block_.index(cell)];
}

bool Flood::may_reach(const Window& window) const {
  return !has_land_.empty() && window.size() > 0 &&
         std::ranges::any_of(grid.blocks_over(window), [&](const Window& block) {
           return has_land_[grid.block_index({block.column, block.row})];
         });
}

void FeatureBatches::add(geo::Feature feature, Cell near) {
  constexpr std::size_t most_bytes = 30'000'000;
  bytes_ += 2 * sizeof(feature) + feature.name.size();
  geo::Shapes::for_points(feature.shapes, [&](Point point) { bytes_ += sizeof(point); });
  by_block_[grid_->block_index(near)].push_back(std::move(feature));
  if (bytes_ > most_bytes) flush();
}

void FeatureBatches::flush() {
  for (const auto& [block, features] : std::exchange(by_block_, {})) std::ranges::for_each(features, visit_);
  bytes_ = 0;
}

}  // namespace spate
