// From a scenario and its files to a model, with what was learnt on the way.
#pragma once

#include <memory>

#include "model/block_cache.hpp"
#include "model/model.hpp"
#include "scenario/scenario.hpp"

namespace spate {

struct DamFacts {
  DamInput input;
  Polyline line;
  double volume = 0;                    ///< m3
  std::optional<std::size_t> standing;  ///< its place among the model's dams
};

struct RimFace {
  Face face;
  Edge edge;
};

struct Study {
  Model model;
  std::shared_ptr<BlockCache> bed;
  Field unclipped_bed;
  std::vector<DamFacts> dams;
  std::vector<Polyline> section_lines;
  std::function<std::optional<Side>(Point)> dem_edge_beyond;
  std::vector<RimFace> default_walls;  ///< the faces that no boundary names
  std::int64_t domain_cells = 0;
  double initial_volume = 0;  ///< m3
};

/// Reads and checks every input. `check_size` gets the model as soon as its grid is known, before any large read.
/// The model's fields add to `warnings`, which must outlive them.
Study build_study(const Scenario& scenario, Warnings& warnings,
                  const std::function<void(const Model&)>& check_size = {});

}  // namespace spate
