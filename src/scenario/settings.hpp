// The parts of a scenario that pass into the model as they are.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "physics/constants.hpp"
#include "physics/series.hpp"

namespace spate {

inline constexpr double never = std::numeric_limits<double>::infinity();

using Series = std::vector<SeriesPoint>;

inline Series constant_series(double value) { return {{0, value}}; }
inline SeriesView view(const Series& series) { return {series.data(), static_cast<int>(series.size())}; }

enum class Precision : std::uint8_t { single, twice };

inline const char* name_of(Precision precision) { return precision == Precision::single ? "single" : "double"; }

struct Numerics {
  Limiter limiter = Limiter::van_leer;
  double froude_limit = 2;
  double dry_depth = 1e-3;  ///< m
  double cfl = 0.9;
  Precision precision = Precision::single;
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
