// A domain while a scenario is being set up on it.
#pragma once

#include <memory>

#include "core/block_cache.hpp"
#include "mesh/domain.hpp"
#include "scenario/scenario.hpp"

namespace spate {

struct Site {
  const ScenarioBase& scenario;
  Domain& domain;
  Warnings& warnings;
  std::shared_ptr<BlockCache> bed;
  Field unclipped_bed;
  std::function<std::optional<Side>(Point)> dem_edge_beyond;

  void set_bed(Field field) {
    bed = std::make_shared<BlockCache>(domain.grid, std::move(field));
    domain.bed = [cache = bed](const Window& window) { return cache->read(window); };
  }
};

}  // namespace spate
