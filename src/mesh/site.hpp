// A domain while a scenario is being set up on it.
#pragma once

#include <memory>

#include "core/block_cache.hpp"
#include "core/cell_set.hpp"
#include "mesh/domain.hpp"
#include "mesh/drainage/waterworks.hpp"
#include "parallel/ranks.hpp"
#include "scenario/scenario.hpp"

namespace spate {

/// A reservoir on the grid, for the boundaries and inflows that meet it.
struct StoredWater {
  std::string name;
  double level;
  CellSet cells, basin;  ///< under its level, and under its dam's crest
  bool closes_edge;      ///< its volume is known, and so none of it lies beyond the DEM's edge
  std::vector<Cell> head;
  Series inflow;  ///< at its head
  bool spills;
  double concentration;
};

/// Water that a process moves past the faces between two places, for the sections that lie between them.
struct Bypass {
  Point from;
  std::vector<Point> to;
};

struct Site {
  const ScenarioBase& scenario;
  Domain& domain;
  Warnings& warnings;
  std::shared_ptr<BlockCache> bed;
  Field unclipped_bed;
  std::function<std::optional<Side>(Point)> dem_edge_beyond;
  double pixel_size = 0;  ///< of the DEM itself
  std::vector<StoredWater> reservoirs;
  std::vector<Bypass> bypasses;
  Ranks* ranks = &alone();  ///< which all set the scenario up, and share the passes over the whole grid
  std::int64_t domain_cells = 0;
  std::function<Waterworks()> waterworks;  ///< of all the processes
  // Of the structures so far.
  std::vector<Polyline> walls;
  std::set<std::string> structure_names;
  std::size_t structure_count = 0;

  void set_bed(Field field) {
    bed = std::make_shared<BlockCache>(domain.grid, std::move(field));
    domain.bed = [cache = bed](const Window& window) { return cache->read(window); };
  }
};

}  // namespace spate
