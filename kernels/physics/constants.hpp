// The numbers and choices that stay the same through a run.
#pragma once

#include "physics/number.hpp"

namespace spate {

enum class Limiter : int { van_leer, van_albada, minmod };

enum class Scheme : std::uint8_t { wsdgm, prebalanced, hydrostatic, godunov };
enum class Flux : std::uint8_t { hllc, hll, force, roe };
enum class FrictionSolver : std::uint8_t { implicit, trapezoidal, limited, semi_implicit };
enum class FluxCorrection : std::uint8_t { conservative, iterative, none };

/// The parts that a step is composed of. The defaults have kernels of their own.
struct Method {
  Scheme scheme = Scheme::wsdgm;
  Flux flux = Flux::hllc;
  FrictionSolver friction_solver = FrictionSolver::implicit;
  FluxCorrection flux_correction = FluxCorrection::conservative;
  bool strang_splitting = false;
  bool divergence_slope = false;

  bool operator==(const Method&) const = default;

  [[nodiscard]] SPATE_HOST_DEVICE bool has_two_stages() const {
    return scheme == Scheme::prebalanced || scheme == Scheme::hydrostatic;
  }
};

/// Bed height of a cell outside the domain, in metres. To the formulas a wall is ground that no water can climb.
inline constexpr double wall_height = 1e9;
/// A bed, or a rise between two beds, that is larger than this belongs to a wall.
inline constexpr double least_wall = wall_height / 2;

template <class Scalar>
struct Constants {
  Scalar gravity;       ///< m/s2
  Scalar dry_depth;     ///< m; thinner water has no velocity
  Scalar least_motion;  ///< 0, or -1 to compute still water like any other; see rest.hpp
  Scalar drag;          ///< g n^2, or f / 8, where the roughness is the same everywhere
  /// (Fr / Fr_lim)^2 is taken as `froude_scale * u^2 / h + froude_offset`, which also covers the limits 0 and infinity.
  Scalar froude_scale;
  Scalar froude_offset;
  Limiter limiter;
  bool friction;
  bool solute;
  bool darcy;     ///< Darcy-Weisbach's law, not Manning's
  Scalar easing;  ///< 1 / (3 nu) under a second-order friction law, and otherwise zero
  Method method;

  Scalar arrival_depth;  ///< m
  Scalar arrival_rise;
  Scalar two_over_gravity;
  bool subgrid;
  bool has_optional_maps;
  bool skips_still_water;         ///< its tiles are skipped like dry ones, but their signal speeds still count
  double cell_size;               ///< m
  double cfl;                     ///< the Courant number
  double shortest_step;           ///< s; below this the time step has collapsed
  double viscosity, diffusivity;  ///< m2/s
};

}  // namespace spate
