// Boundaries move from the edge of the pixels to the edge of the cells.
#include "processes/boundary/boundaries.hpp"

namespace spate {
namespace {

/// The face of the cells' edge that stands for a face of the pixels' edge, and looks the same way.
std::optional<Face> outer_face(Subgrid& subgrid, Face pixel_face) {
  const std::optional<Cell> owner = subgrid.owner(pixel_face.cell);
  if (!owner) return {};
  const Face own{*owner, pixel_face.side};
  if (is_nodata(subgrid.bed(beyond(own)))) return own;
  const Face next{beyond(own), own.side};
  return is_nodata(subgrid.bed(beyond(next))) ? std::optional(next) : std::nullopt;
}

}  // namespace

void Boundaries::mark_pixels(PixelMarks& marks) const {
  for (const OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) marks.open_edges.insert(face.cell);
  }
}

void Boundaries::move_to_cells(Subgrid& subgrid, Site& cells) {
  std::set<Cell> edge;
  for (const OpenBoundary& boundary : boundaries) {
    for (const Face& face : boundary.faces) edge.insert(subgrid.cell_over(face.cell));
  }
  std::vector<Window> windows(edge.size());
  std::ranges::transform(edge, windows.begin(), [](Cell cell) { return Window{cell.column, cell.row, 1, 1}; });
  fetch_ground(cells.domain, std::move(windows));

  std::map<Face, std::map<std::size_t, std::vector<double>>> sills;  // by boundary
  for (std::size_t index = 0; index < boundaries.size(); ++index) {
    for (const Face& pixel_face : std::exchange(boundaries[index].faces, {})) {
      const std::optional<Face> face = outer_face(subgrid, pixel_face);
      const double reach = subgrid.patch_at(subgrid.cell_over(pixel_face.cell))->reach(pixel_face.cell);
      if (face && reach < never) sills[*face][index].push_back(std::max(reach, subgrid.bed(face->cell)));
    }
  }
  for (const auto& [face, by_boundary] : sills) {
    // Where two share a face, it goes to the one with the lowest ground.
    const auto& [index, heights] =
        *std::ranges::min_element(by_boundary, {}, [](const auto& entry) { return std::ranges::min(entry.second); });
    boundaries[index].faces.push_back(face);
    boundaries[index].ground.push_back(fit_terraces(heights, 1.0 / subgrid.ratio()));
  }
  for (const OpenBoundary& boundary : boundaries) {
    if (boundary.faces.empty())
      refuse(boundary.origin,
             "on cells of {:g} m no face is left for this boundary. Make it longer, or lower terrain.cell_size.",
             subgrid.grid().cell_size);
  }
  default_walls.clear();
}

}  // namespace spate
