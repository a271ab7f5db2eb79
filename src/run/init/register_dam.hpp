// From a line of a register to a dam that stands on the DEM, and holds its lake.
#pragma once

#include "mesh/site.hpp"
#include "processes/dam/dams.hpp"
#include "run/prepare.hpp"

namespace spate {

struct RegisterDam {
  std::string table;  ///< its [[dam]]
  DamFacts facts;
  double breach_width;  ///< the mean, m
};

/// `ground` is the DEM alone. The options' points are on its grid. Refuses if there is no such dam.
RegisterDam fit_register_dam(const InitOptions& options, const Site& ground, Warnings& warnings);

}  // namespace spate
