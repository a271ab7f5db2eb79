// A run's maps, cell by cell, in bounded memory.
#pragma once

#include <filesystem>

#include "consequences/formulas.hpp"
#include "core/cell_set.hpp"
#include "core/recently_used.hpp"
#include "io/gis/features.hpp"

namespace spate {

/// NaN where the maps have nothing.
struct FloodCell {
  float arrival, wave_arrival, peak_time;
  float depth, level, speed, unit_discharge, total_depth, hazard_class;
  float bed;

  [[nodiscard]] Blow blow() const { return {depth, speed, unit_discharge}; }
};

class Flood {
 public:
  /// With no water at all.
  explicit Flood(Grid on) : grid(std::move(on)) {}
  explicit Flood(const std::filesystem::path& folder);

  [[nodiscard]] FloodCell at(Cell cell);
  /// Whether a block that the window meets has flooded land.
  [[nodiscard]] bool may_reach(const Window& window) const;

  Grid grid;
  CellSet land;  ///< dry at t = 0, and flooded later
  CellSet lake;  ///< flooded at t = 0

 private:
  std::vector<std::pair<float FloodCell::*, Field>> maps_;
  std::vector<bool> has_land_;  ///< by block
  RecentlyUsed<Cell, std::vector<FloodCell>> blocks_{12};
  std::shared_ptr<const std::vector<FloodCell>> last_;
  Window last_block_{};
};

/// Features come in any order, and a map is slow to read at random. So they are held in batches, and visited by block.
class FeatureBatches {
 public:
  FeatureBatches(const Grid& grid, std::function<void(const geo::Feature&)> visit)
      : grid_(&grid), visit_(std::move(visit)) {}

  void add(geo::Feature feature, Cell near);
  void flush();

 private:
  const Grid* grid_;
  std::function<void(const geo::Feature&)> visit_;
  std::map<std::size_t, std::vector<geo::Feature>> by_block_;
  std::size_t bytes_ = 0;
};

}  // namespace spate
