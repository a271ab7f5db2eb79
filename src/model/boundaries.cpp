#include "model/boundaries.hpp"

#include <cmath>

#include "model/lines.hpp"
#include "model/places.hpp"
#include "model/rim.hpp"
#include "model/shapes.hpp"

namespace spate {
namespace {

/// The rim faces that lie along a line and look the same way across it as the nearest one.
std::vector<std::size_t> faces_along(const Polyline& line, const std::vector<RimFace>& rim, const Grid& grid) {
  struct Candidate {
    std::size_t index;
    double distance, facing;
    bool beside;  ///< not beyond an end
  };
  std::vector<Candidate> candidates;
  const double total = length(line);
  for (std::size_t index = 0; index < rim.size(); ++index) {
    const Face face = rim[index].face;
    const Projection at = project(line, midpoint(grid, face));
    if (std::abs(at.left) > 2 * grid.cell_size) continue;
    const Point outwards{static_cast<double>(column_step(face.side)), -static_cast<double>(row_step(face.side))};
    const double facing = cross(station_at(line, at.along).direction, outwards);
    if (std::abs(facing) > 0.2)
      candidates.push_back({index, std::abs(at.left), facing, at.along > 0 && at.along < total});
  }
  if (candidates.empty()) return {};
  const Candidate nearest = *std::ranges::min_element(candidates, {}, &Candidate::distance);
  std::vector<std::size_t> found;
  for (const Candidate& candidate : candidates) {
    if (candidate.beside && candidate.facing * nearest.facing > 0) found.push_back(candidate.index);
  }
  return found.empty() ? std::vector{nearest.index} : found;  // a line shorter than a cell
}

std::vector<std::size_t> faces_of(const BoundaryInput& boundary, const std::vector<RimFace>& rim, const Grid& grid,
                                  Warnings& warnings) {
  std::vector<std::size_t> found;
  if (boundary.line) {
    for (const Polyline& line : read_shapes(*boundary.line, grid, warnings).lines) {
      const std::vector<std::size_t> along = faces_along(line, rim, grid);
      if (along.empty()) {
        refuse(boundary.origin,
               "the line does not run along the domain's rim, within two cells of it. Move it, or use an [[inflow]] "
               "for water inside the domain. {}",
               extent_advice(grid));
      }
      found.insert(found.end(), along.begin(), along.end());
    }
    return found;
  }
  for (std::size_t index = 0; index < rim.size(); ++index) {
    if (rim[index].edge == boundary.edge || (boundary.edge == Edge::all && rim[index].edge != Edge::nodata))
      found.push_back(index);
  }
  if (!found.empty() || boundary.type == BoundaryType::wall) return found;
  if (boundary.edge != Edge::nodata)
    refuse(boundary.origin,
           "the DEM has only nodata along this edge, so no water can cross it. Use edge = \"nodata\", or a line.");
  warnings.add(boundary.origin, "the domain borders on no nodata, so this boundary has no effect.");
  return found;
}

}  // namespace

void add_boundaries(const Scenario& scenario, Study& study, Warnings& warnings) {
  const std::vector<RimFace> rim = find_rim(study, scenario.terrain, warnings);
  const std::size_t count = scenario.boundaries.size();
  std::vector<std::size_t> owners(rim.size(), count);
  std::vector<bool> had_faces(count);
  for (std::size_t index = 0; index < count; ++index) {
    for (const std::size_t face : faces_of(scenario.boundaries[index], rim, study.model.grid, warnings)) {
      owners[face] = index;
      had_faces[index] = true;
    }
  }
  std::vector<std::vector<Face>> faces(count);
  for (std::size_t face = 0; face < rim.size(); ++face) {
    if (owners[face] == count) study.default_walls.push_back(rim[face]);
    if (owners[face] < count) faces[owners[face]].push_back(rim[face].face);
  }

  for (std::size_t index = 0; index < count; ++index) {
    const BoundaryInput& input = scenario.boundaries[index];
    if (input.type == BoundaryType::wall || !had_faces[index]) continue;
    if (faces[index].empty()) {
      warnings.add(input.origin, "later boundaries take over all of this one, so it has no effect.");
      continue;
    }
    study.model.boundaries.push_back(
        {input.type, input.value, input.inflow_depth, input.concentration, std::move(faces[index])});
  }
}

}  // namespace spate
