// The text of the scenario that `spate init` writes.
#pragma once

#include "mesh/edge_faces.hpp"
#include "run/prepare.hpp"

namespace spate {

/// Each that is empty gets a stand-in.
struct ScenarioParts {
  std::string grid_comment;
  std::string cell_keys;
  std::string water;
  std::vector<EdgeFace> edge_faces;  ///< of the DEM
  bool ends_by_itself = false;
  std::string probes;
};

std::string scenario_text(const InitOptions& options, const ScenarioParts& parts);

std::string toml_of(Point point);
std::string toml_of(const Polyline& line);
/// A line of its own, with the comment in the usual column.
std::string commented(const std::string& key, std::string_view comment);

/// From x1, y1, x2, y2, and so on.
Polyline points_of(const std::vector<double>& numbers);

}  // namespace spate
