// The dams in the search for pits, and in terrain.condition.
#include "processes/dam/dams.hpp"

namespace spate {
namespace {

/// The cell just below the dam's line that is nearest to its breach. None if the grid has no such cell.
std::vector<Cell> below_breach(const DamFacts& dam, const Polyline& line, BlockCache& bed) {
  const Point centre = station_at(dam.line, dam.breach_centre).point;
  std::vector<Cell> cells;
  for (const Face& face : crossed_faces(bed.grid(), line)) {
    const Cell cell = dam.holds_left ? beyond(face) : face.cell;
    if (!is_nodata(bed.at(cell))) cells.push_back(cell);
  }
  if (cells.empty()) return cells;
  return {std::ranges::min(cells, {}, [&](Cell cell) { return length(bed.grid().centre(cell) - centre); })};
}

}  // namespace

void Dams::name_works(const Site& site, Waterworks& works) const {
  const Grid& grid = site.domain.grid;
  for (const DamFacts& dam : dam_facts) {
    const DamInput& input = dam.input;
    const Polyline line = dam.line.front() == dam.line.back() ? dam.line : extended(dam.line, grid.cell_size);
    works.barriers.push_back({line, input.is_levee()});
    if (dam.basin) works.basins.merge(*dam.basin);
    if (!input.is_levee() && grid.whole().contains(dam.upstream)) works.basins.insert(dam.upstream);
    const bool fails = input.failure != Failure::none;
    if (!fails && input.inflow.empty() && !input.spillway.exists()) continue;
    works.sources.push_back({below_breach(dam, line, *site.bed),
                             (fails ? dam.volume : 0) + total_until(input.inflow, site.domain.end_time)});
  }
  for (const StoredWater& reservoir : site.reservoirs) works.basins.merge(reservoir.cells);
  for (const StandingDam& dam : dams) {
    for (const DamPart& part : dam.parts) works.bodies.insert(part.cell);
  }
}

}  // namespace spate
