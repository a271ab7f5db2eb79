// A reservoir's volume by its level.
#pragma once

#include "processes/dam/input.hpp"

namespace spate {

/// A level pool's, from its lowest level on. For a volume alone it is that of a usual valley, V ~ d^2.5.
Series pool_storage(const DamInput& dam, double bed);

/// Flat pieces of ground.
struct Terrace {
  double height, area;
};

/// That of some ground, with `level` among its points.
Series storage_over(std::vector<Terrace> ground, double level, double crest);

/// The level by the volume.
Series inverse_of(Series storage);

/// Through the spillway and over the crest, with no tailwater.
double free_outflow(const DamInput& dam, double crest_length, double level);

struct HighestLevel {
  double time, level;
};

/// Of a level pool that takes in a flood, while its dam stands.
HighestLevel route_flood(const DamInput& dam, const Series& storage, double start_level, double crest_length);

/// The level at which the spillway and the crest pass the inflow of t = 0.
double steady_level(const DamInput& dam, double crest_length);

}  // namespace spate
