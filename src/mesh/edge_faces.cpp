#include "mesh/edge_faces.hpp"

#include "mesh/places.hpp"
#include "mesh/voids.hpp"

namespace spate {

std::vector<EdgeFace> find_edge_faces(const Site& site) {
  const TerrainInput& terrain = site.scenario.terrain;
  const Grid& grid = site.bed->grid();
  BlockCache outline(grid,
                     outline_within(grid, std::bind_front(&BlockCache::read, site.bed), grid.whole(), *site.ranks));
  VoidFinder voids(outline);
  std::vector<Cell> small;
  std::vector<std::pair<std::size_t, Cell>> large;
  std::vector<EdgeFace> faces;
  for_outer_faces(outline, grid.whole(), [&](Face face) {
    const Cell other = beyond(face);
    const std::size_t size = voids.explore(other).size();
    if (size > 0 && voids.is_small(other)) small.push_back(other);
    // A hole in terrain.clip is meant.
    if (size > VoidFinder::most_small_cells && is_nodata(site.unclipped_bed({other.column, other.row, 1, 1})[0]))
      large.emplace_back(size, other);
    if (voids.is_small(other)) return;
    // On a DEM that was reprojected or rotated, its edges run through the grid.
    const std::optional<Side> edge = site.dem_edge_beyond(grid.centre(other));
    faces.push_back({face, edge                           ? static_cast<Edge>(*edge)
                           : grid.whole().contains(other) ? Edge::nodata
                                                          : static_cast<Edge>(face.side)});
  });
  if (terrain.voids) return faces;
  constexpr std::string_view mend =
      R"(Set terrain.voids = "fill" to interpolate the ground there, or "wall" to keep it so.)";
  if (!small.empty()) {
    site.warnings.add(terrain.origin(),
                      "the DEM has {} small void{} of nodata inside it, the first at {}. Voids act as walls. {}",
                      small.size(), small.size() == 1 ? "" : "s", in_words(grid.centre(small[0])), mend);
  }
  if (!large.empty()) {
    const auto [size, cell] = std::ranges::max(large);
    site.warnings.add(
        terrain.origin(),
        "the DEM has {} large hole{} of nodata inside it, of up to {} cells, at {}. If that is a lake or a river, it "
        "now holds no water and stands in the flood's way like an island. {}",
        large.size(), large.size() == 1 ? "" : "s", size, in_words(grid.centre(cell)), mend);
  }
  return faces;
}

}  // namespace spate
