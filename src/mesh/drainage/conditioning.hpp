// terrain.condition: from a site's bed to one that drains, the same on every rank.
#pragma once

#include "mesh/drainage/pits.hpp"

namespace spate::drainage {

struct ChangedCell {
  Patch::Index index;  ///< in the whole grid
  float height, change;
};

/// Over the whole grid, and in m3.
struct ConditioningFigures {
  double cut = 0, filled = 0;
  double deepest_cut = 0, deepest_fill = 0;  ///< m
  double pits_before = 0, pits_after = 0;
  std::int64_t beyond_limits = 0, spared = 0;  ///< of the pits that are left
  Pit largest_beyond_limits{};
};

struct Conditioned {
  ConditioningFigures figures;
  std::vector<ChangedCell> cells;  ///< by index
};

/// Refuses a grid that the root could not hold whole. Every rank must make the call.
void require_room_to_condition(const Site& site, const ConditionInput& input);

/// Changes the site's bed. Every rank must make the call, and the root does the work.
std::shared_ptr<const Conditioned> condition(Site& site, const ConditionInput& input, const PatchReader& reader);

/// In m, and nodata where nothing has changed.
Field changes_of(const std::shared_ptr<const Conditioned>& conditioned, const Grid& grid);

}  // namespace spate::drainage
