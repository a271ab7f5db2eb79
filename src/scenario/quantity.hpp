// What can be read from a simulation, and which of it makes a map.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace spate {

enum class Quantity : std::uint8_t {
  bed,
  depth,
  discharge_x,
  discharge_y,
  concentration,
  max_total_depth,
  max_depth,
  max_level,
  max_speed,
  arrival_time,
  max_unit_discharge,
  time_of_max_depth,
  duration,
  max_concentration,
  hazard_aidr,
  hazard_defra,
  time_step_limit,
  refinement_level,  ///< 0 is the coarsest
};

struct MapKind {
  const char* name;
  Quantity quantity;
  const char* description;
  const char* unit;
  bool optional;
};

inline const std::vector<MapKind> map_kinds{
    {"max_total_depth", Quantity::max_total_depth, "maximum total depth D", "m", false},
    {"max_depth", Quantity::max_depth, "maximum depth", "m", false},
    {"max_level", Quantity::max_level, "maximum water level", "m", false},
    {"max_speed", Quantity::max_speed, "maximum speed", "m/s", false},
    {"arrival_time", Quantity::arrival_time, "time at which the arrival depth is reached", "s", false},
    {"max_unit_discharge", Quantity::max_unit_discharge, "maximum discharge per unit width", "m2/s", true},
    {"time_of_max_depth", Quantity::time_of_max_depth, "time of the maximum depth", "s", true},
    {"duration", Quantity::duration, "time spent at or above the arrival depth", "s", true},
    {"max_concentration", Quantity::max_concentration, "maximum concentration", "1", true},
    {"hazard_aidr", Quantity::hazard_aidr, "highest AIDR hazard class, 1 to 6", "1", true},
    {"hazard_defra", Quantity::hazard_defra, "highest Defra hazard rating", "1", true},
    {"time_step_limit", Quantity::time_step_limit, "shortest time step that the cell asked for", "s", true},
};

inline const MapKind& kind_of(Quantity map) { return *std::ranges::find(map_kinds, map, &MapKind::quantity); }

}  // namespace spate
