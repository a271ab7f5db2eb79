// Fills the reservoir behind a dam.
#pragma once

#include "processes/dam/pool.hpp"
#include "processes/dam/site.hpp"

namespace spate {

struct Reservoir {
  CellSet cells;
  double volume = 0;  ///< m3
  double area = 0;    ///< m2
  bool on_left = false;
};

/// `barriers` holds the faces of every dam. Refuses a reservoir that spills, or whose side is not clear. A levee has
/// only a side: that of its point, or else the left.
Reservoir fill_reservoir(const DamInput& dam, const DamSite& site, std::optional<bool> on_left,
                         const Barriers& barriers, BlockCache& bed, Warnings& warnings);

/// Those that water at a level would cover behind a dam. None if it would spill.
CellSet cells_under(double level, const DamSite& site, bool on_left, const Barriers& barriers, BlockCache& bed);

/// The water above `bottom` with the reservoir at `level`, in m3. Above the level that the valley holds, the banks are
/// taken as vertical.
double volume_between(double bottom, double level, const DamSite& site, const Barriers& barriers,
                      const Reservoir& reservoir, BlockCache& bed);

}  // namespace spate
