// The parts of a scenario that pass into the model as they are.
#pragma once

#include <set>
#include <string>

#include "core/precision.hpp"
#include "core/series.hpp"
#include "physics/constants.hpp"
#include "scenario/quantity.hpp"

namespace spate {

struct Numerics {
  Limiter limiter = Limiter::van_leer;
  double froude_limit = 2;
  double dry_depth = 1e-3;  ///< m
  double cfl = 0.9;
  Precision precision = Precision::float32;
  Method method;
  /// Off only to verify the balance of the scheme itself, and to time it on every cell.
  bool still_water_rests = true;
};

struct Adaptivity {
  int levels = 0;  ///< coarser than the grid
  double threshold = 1e-3;
  /// The side of the squares of cells that are refined together: 8, whose children fill a tile, 4, 2, or 1 as in the
  /// paper. Zero takes 1 on a small grid and otherwise 8.
  int block = 0;
};

struct RunSettings {
  double gravity = 9.81;
  double viscosity = 0, diffusivity = 0;  ///< m2/s
  double end_time = 0;                    ///< with `ends_by_itself`, the latest
  bool ends_by_itself = false;
  double spin_up = 0;  ///< s before t = 0; `never` for as long as it takes
  double arrival_depth = 0.1, arrival_rise = 0.3;
  bool solute = false;
  Numerics numerics;
  Adaptivity adaptivity;
  std::set<Quantity> optional_maps;
};

inline const std::vector<std::string> scheme_names{"wsdgm", "prebalanced", "hydrostatic", "godunov"};

/// The choices of the scheme's own paper.
inline Numerics defaults_of(Scheme scheme) {
  switch (scheme) {
    case Scheme::prebalanced:
      return {.limiter = Limiter::minmod, .cfl = 0.75, .method = {scheme, Flux::hllc, FrictionSolver::limited}};
    case Scheme::hydrostatic:
      return {.limiter = Limiter::minmod, .cfl = 0.75, .method = {scheme, Flux::hll, FrictionSolver::semi_implicit}};
    case Scheme::godunov:
      return {.cfl = 0.98, .method = {scheme, Flux::roe}};
    default:
      return {};
  }
}

}  // namespace spate
