#include "model/boundaries.hpp"

#include <cmath>
#include <map>

namespace spate {
namespace {

std::vector<Face> faces_of(const BoundaryInput& boundary, BlockCache& bed) {
  std::vector<Face> faces;
  for (const Side edge : boundary.edges) {
    std::ranges::copy_if(edge_faces(bed.grid(), edge), std::back_inserter(faces),
                         [&](Face face) { return !std::isnan(bed.at(face.cell)); });
  }
  if (faces.empty() && boundary.type != BoundaryType::wall) {
    refuse(boundary.origin,
           "the DEM has only nodata along this edge, so no water can cross it. Crop the DEM to its data.");
  }
  return faces;
}

}  // namespace

void add_boundaries(const Scenario& scenario, Study& study, Warnings& warnings) {
  std::map<Face, std::size_t> owners;
  for (std::size_t index = 0; index < scenario.boundaries.size(); ++index) {
    for (const Face& face : faces_of(scenario.boundaries[index], *study.bed)) owners[face] = index;
  }
  std::vector<std::vector<Face>> faces(scenario.boundaries.size());
  for (const auto& [face, owner] : owners) faces[owner].push_back(face);

  for (std::size_t index = 0; index < faces.size(); ++index) {
    const BoundaryInput& input = scenario.boundaries[index];
    if (input.type == BoundaryType::wall) continue;
    if (faces[index].empty()) {
      warnings.add(input.origin, "later boundaries take over all of this one, so it has no effect.");
      continue;
    }
    study.model.boundaries.push_back({.type = input.type,
                                      .value = input.value,
                                      .inflow_depth = input.inflow_depth,
                                      .faces = std::move(faces[index])});
  }
}

}  // namespace spate
