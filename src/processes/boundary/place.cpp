#include "processes/boundary/boundaries.hpp"

#include <cmath>

#include "core/lines.hpp"
#include "mesh/places.hpp"
#include "mesh/shapes.hpp"

namespace spate {
namespace {

/// The edge faces that lie along a line and look the same way across it as the nearest one.
std::vector<std::size_t> faces_along(const Polyline& line, const std::vector<EdgeFace>& outer, const Grid& grid) {
  struct Candidate {
    std::size_t index;
    double distance, facing;
    bool beside;  ///< not beyond an end
  };
  std::vector<Candidate> candidates;
  const double total = length(line);
  for (std::size_t index = 0; index < outer.size(); ++index) {
    const Face face = outer[index].face;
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

std::vector<std::size_t> faces_of(const BoundaryInput& boundary, const std::vector<EdgeFace>& outer, const Grid& grid,
                                  Warnings& warnings) {
  std::vector<std::size_t> found;
  if (boundary.line) {
    for (const Polyline& line : read_shapes(*boundary.line, grid, warnings).lines) {
      const std::vector<std::size_t> along = faces_along(line, outer, grid);
      if (along.empty()) {
        refuse(boundary.origin,
               "the line does not run along the domain's edge, within two cells of it. Move it, or use an [[inflow]] "
               "for water inside the domain. {}",
               extent_advice(grid));
      }
      found.insert(found.end(), along.begin(), along.end());
    }
    return found;
  }
  for (std::size_t index = 0; index < outer.size(); ++index) {
    if (outer[index].edge == boundary.edge || (boundary.edge == Edge::all && outer[index].edge != Edge::nodata))
      found.push_back(index);
  }
  if (!found.empty() || boundary.type == BoundaryType::wall) return found;
  if (boundary.edge != Edge::nodata)
    refuse(boundary.origin,
           "the DEM has only nodata along this edge, so no water can cross it. Use edge = \"nodata\", or a line.");
  warnings.add(boundary.origin, "the domain borders on no nodata, so this boundary has no effect.");
  return found;
}

/// A reservoir of known volume has none of it beyond the DEM, and so keeps an edge that was opened for the flood.
bool is_closed_by_reservoir(const BoundaryInput& boundary, Cell cell, Site& site) {
  const bool lets_out = boundary.type == BoundaryType::open || boundary.type == BoundaryType::normal_depth;
  for (const StoredWater& reservoir : site.reservoirs) {
    if (lets_out && !boundary.line && reservoir.closes_edge && reservoir.basin.contains(cell)) return true;
    const double held = view(boundary.value).at(0) + (boundary.type == BoundaryType::depth ? site.bed->at(cell) : 0);
    const bool holds_lower =
        (boundary.type == BoundaryType::level || boundary.type == BoundaryType::depth) && held < reservoir.level - 0.01;
    if ((lets_out || holds_lower) && reservoir.cells.contains(cell))
      site.warnings.add(boundary.origin,
                        "the reservoir of dam '{}' lies against this boundary, so its water can drain off the edge of "
                        "the DEM. Add a [[boundary]] of type \"wall\" there, or give the dam's volume.",
                        reservoir.name);
  }
  return false;
}

}  // namespace

void Boundaries::place(Site& site) {
  const std::vector<EdgeFace> outer = find_edge_faces(site);
  const auto cells = std::make_shared<CellSet>();
  for (const EdgeFace& edge : outer) cells->insert(edge.face.cell);
  edge_cells = cells;
  const std::size_t count = boundary_inputs.size();
  std::vector<std::size_t> owners(outer.size(), count);
  std::vector<bool> had_faces(count);
  for (std::size_t index = 0; index < count; ++index) {
    for (const std::size_t face : faces_of(boundary_inputs[index], outer, site.domain.grid, site.warnings)) {
      owners[face] = index;
      had_faces[index] = true;
    }
  }
  std::vector<std::vector<Face>> faces(count);
  for (std::size_t face = 0; face < outer.size(); ++face) {
    if (owners[face] == count) default_walls.push_back(outer[face]);
    if (owners[face] < count && !is_closed_by_reservoir(boundary_inputs[owners[face]], outer[face].face.cell, site))
      faces[owners[face]].push_back(outer[face].face);
  }

  for (std::size_t index = 0; index < count; ++index) {
    const BoundaryInput& input = boundary_inputs[index];
    if (input.type == BoundaryType::wall || !had_faces[index]) continue;
    if (faces[index].empty()) {
      site.warnings.add(input.origin,
                        "later boundaries or a reservoir take over all of this one, so it has no effect.");
      continue;
    }
    boundaries.push_back({input.type, input.value, input.inflow_depth, input.concentration, std::move(faces[index]),
                          input.absorbing, input.origin});
  }
}

void Boundaries::name_works(const Site& site, Waterworks& works) const {
  works.rims.merge(*edge_cells);
  for (const OpenBoundary& boundary : boundaries) {
    if (boundary.type != BoundaryType::discharge) {
      for (const Face& face : boundary.faces) works.outlets.insert(face.cell);
    } else if (const double volume = total_until(boundary.value, site.domain.end_time); volume > 0) {
      works.sources.push_back({{}, volume});
      for (const Face& face : boundary.faces) works.sources.back().cells.push_back(face.cell);
    }
  }
}

}  // namespace spate
