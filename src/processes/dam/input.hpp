// The keys of a [[dam]].
#pragma once

#include "scenario/scenario.hpp"

namespace spate {

/// What is left out follows Froehlich (2008).
struct BreachInput {
  bool piping = false;
  std::optional<ShapeInput> centre;
  std::optional<double> bottom_level, bottom_width, side_slope, duration;
  Origin origin;
};

enum class Failure : std::uint8_t { instant, breach, none };

struct DamInput {
  std::string name;
  ShapeInput line;
  bool is_levee = false;                ///< it fills no pool
  double level = 0, crest = 0;          ///< a levee has no level, nor a crest if the DEM gives that: they are NaN
  std::optional<ShapeInput> reservoir;  ///< of a levee, a point in its river
  bool in_dem = false;
  std::optional<double> concentration;
  Failure failure = Failure::instant;
  double start = never, trigger_level = never;
  BreachInput breach;
  Origin origin;
};

std::vector<DamInput> read_dams(Table& root);

}  // namespace spate
