#include "processes/boundary/valley_floor.hpp"

#include <utility>

namespace spate {
namespace {

/// Least squares, for values at 0, 1, 2 and so on.
struct LineFit {
  double count = 0, sum = 0, moment = 0;

  void add(double value) {
    sum += value;
    moment += count++ * value;
  }
  [[nodiscard]] double slope() const {
    return count < 2 ? 0 : (12 * moment - 6 * (count - 1) * sum) / (count * (count * count - 1));
  }
};

}  // namespace

Cell ValleyFloor::descend(Face from) {
  constexpr int sight = 3;  // cells; it steps over smaller bumps
  const bool runs_south = column_step(from.side) != 0;
  std::vector<Cell> path;
  Cell at = from.cell;
  while (!bottoms_.contains({at, from.side})) {
    Cell lowest = at;
    for (const int way : {-1, 1}) {
      for (int step = way; std::abs(step) <= sight; step += way) {
        const Cell other{at.column + (runs_south ? 0 : step), at.row + (runs_south ? step : 0)};
        if (is_nodata(bed_->at(other))) break;
        if (bed_->at(other) < bed_->at(lowest)) lowest = other;
      }
    }
    if (lowest == at) break;
    path.push_back(std::exchange(at, lowest));
  }
  if (const auto known = bottoms_.find({at, from.side}); known != bottoms_.end()) at = known->second;
  for (const Cell& cell : path) bottoms_[{cell, from.side}] = at;
  return at;
}

double ValleyFloor::trace_inwards(Face from) {
  constexpr int fewest_cells = 12;
  constexpr double enough_rise = 1.5;  // m
  const double base = bed_->at(from.cell);
  LineFit height;
  LineFit drift;
  for (Cell at = from.cell; height.count < most_cells;) {
    height.add(bed_->at(at) - base);
    drift.add(static_cast<double>(column_step(from.side) != 0 ? at.row - from.cell.row : at.column - from.cell.column));
    if (height.count >= fewest_cells && std::abs(height.slope()) * height.count >= enough_rise) break;
    const Cell next = beyond({at, opposite(from.side)});
    if (is_nodata(bed_->at(next))) break;
    at = descend({next, from.side});
  }
  // Only the part of the valley's slope that is square to the edge.
  return height.slope() / (1 + square(drift.slope()));
}

double ValleyFloor::fall_beyond(Face face) {
  const Face bottom{descend(face), face.side};
  const auto known = falls_.find(bottom);
  return known != falls_.end() ? known->second : falls_[bottom] = trace_inwards(bottom);
}

}  // namespace spate
