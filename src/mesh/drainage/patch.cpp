#include "mesh/drainage/patch.hpp"

#include "core/lines.hpp"
#include "mesh/shared_dem.hpp"

namespace spate::drainage {

void Patch::close_edges(const Window& whole) {
  for (const Side side : all_sides) {
    for (const Face& face : edge_faces({window.width, window.height}, side)) {
      const Cell cell{window.column + face.cell.column, window.row + face.cell.row};
      marks[window.index(cell)] |= mark::wall(side) | (whole.contains(beyond({cell, side})) ? mark::outlet : 0);
    }
  }
}

PatchReader::PatchReader(const Site& site, const Waterworks& works) : site_(site), works_(works) {
  for (const Waterworks::Barrier& barrier : works.barriers) add_barrier(barrier);
  for (const auto& [from, to] : works.drains) {
    const std::optional<Cell> inlet = grid().cell_at(from);
    const std::optional<Cell> outlet = grid().cell_at(to);
    if (!inlet || !outlet) continue;
    drains_.insert({{*inlet, *outlet}, {*outlet, *inlet}});
    drain_ends_.insert(*inlet);
    drain_ends_.insert(*outlet);
  }
}

void PatchReader::add_barrier(const Waterworks::Barrier& barrier) {
  for (const Face& face : crossed_faces(grid(), barrier.line)) {
    for (const Face& own : {face, reversed(face)}) {
      if (grid().whole().contains(own.cell)) walls_[static_cast<int>(own.side)].insert(own.cell);
    }
  }
  if (!barrier.holds_both_sides) return;
  // The DEM may show its banks, and a pond behind it may not rise to its line.
  constexpr double half_width = 20, most_cells = 20;
  const double cells = std::min(std::ceil(half_width / grid().cell_size), most_cells);
  const double span = length(barrier.line);
  const auto pieces = static_cast<int>(std::min(std::ceil(span / (cells * grid().cell_size)), 1e7));
  for (int piece = 0; piece <= pieces; ++piece) {
    const Point point = station_at(barrier.line, span * piece / std::max(pieces, 1)).point;
    const Window near = grid().window_over(box_around({point}, cells * grid().cell_size));
    for (std::size_t index = 0; index < near.size(); ++index) at_barriers_.insert(near.cell(index));
  }
}

void PatchReader::fetch(const std::vector<Window>& windows) const {
  if (site_.domain.dem) site_.domain.dem->fetch(grid(), windows);
}

Patch PatchReader::read(const Window& window, bool with_water) const {
  Patch patch{window, std::vector<float>(window.size()), std::vector<Marks>(window.size()), &drains_};
  for (const Window& block : grid().blocks_over(window)) read_part(overlap(block, window), with_water, patch);
  return patch;
}

void PatchReader::read_part(const Window& part, bool with_water, Patch& patch) const {
  const Domain& domain = site_.domain;
  const std::vector<double> bed = site_.bed->read(part);
  const std::vector<double> depths = with_water && (domain.level || domain.depth) ? initial_depths(domain, part, bed)
                                                                                  : std::vector<double>(part.size());
  std::size_t from = 0;
  for (std::int64_t row = part.row; row < part.row + part.height; ++row) {
    std::size_t to = patch.window.index({part.column, row});
    for (std::int64_t count = 0; count < part.width; ++count, ++from, ++to) {
      patch.heights[to] = static_cast<float>(bed[from] + depths[from]);
      if (depths[from] > 0) patch.marks[to] = mark::wet | mark::kept;
    }
  }
  const auto add = [&](const CellSet& cells, Marks marks) {
    cells.for_members(part, [&](std::size_t index) { patch.marks[patch.window.index(part.cell(index))] |= marks; });
  };
  for (const Side side : all_sides) add(walls_[static_cast<int>(side)], mark::wall(side));
  add(at_barriers_, mark::at_barrier | mark::kept);
  add(works_.basins, mark::basin | mark::kept);
  add(works_.bodies, mark::kept);
  add(drain_ends_, mark::drain);
  add(works_.rims, mark::rim);
  add(works_.outlets, mark::outlet);
  if (works_.outlets.empty()) open_low_rims(part, patch);
}

/// In a closed domain, a valley is taken to go on where it falls against the edge.
void PatchReader::open_low_rims(const Window& part, Patch& patch) const {
  BlockCache& bed = *site_.bed;
  works_.rims.for_members(part, [&](std::size_t index) {
    const Cell cell = part.cell(index);
    const auto rise = [&](Side side) { return bed.at(beyond({cell, side})) - bed.at(cell); };
    if (std::ranges::any_of(all_sides, [&](Side side) { return is_nodata(rise(side)) && rise(opposite(side)) > 0; }) &&
        std::ranges::none_of(all_sides, [&](Side side) { return rise(side) < 0; }))
      patch.marks[patch.window.index(cell)] |= mark::outlet;
  });
}

}  // namespace spate::drainage
