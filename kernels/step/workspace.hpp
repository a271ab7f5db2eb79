// The working fields of one step. A back end holds them for a few rows or one tile, in L1 or shared memory.
//
// The stages run in order over every cell: gather, predict, flux, drain, update.
//
// A branch on any() or all() only saves work: each cell's result is the same whichever way its neighbours in the
// batch send it. Results therefore do not depend on vector width, threads or back end.
#pragma once

#include "physics/friction.hpp"
#include "physics/terraces.hpp"
#include "step/clock.hpp"
#include "step/tiles.hpp"

namespace spate {

/// Which code steps the flow. The default method has its own, with and without solute; one more does all the others,
/// and one sub-grid terrain.
enum class Kernel : std::uint8_t { plain, solute, general, subgrid };

template <class Scalar>
SPATE_HOST_DEVICE Kernel kernel_for(const Constants<Scalar>& constants) {
  if (constants.subgrid) return Kernel::subgrid;
  const Method& method = constants.method;
  const bool by_default = method.scheme == Scheme::wsdgm && method.flux == Flux::hllc &&
                          method.friction_solver == FrictionSolver::implicit &&
                          method.flux_correction == FluxCorrection::conservative && !method.strang_splitting &&
                          !method.divergence_slope;
  return !by_default || constants.darcy || constants.easing > 0 ? Kernel::general
         : constants.solute                                     ? Kernel::solute
                                                                : Kernel::plain;
}

template <Kernel kernel, class Scalar>
SPATE_HOST_DEVICE bool carries_solute(const Constants<Scalar>& constants) {
  return kernel == Kernel::solute || (kernel != Kernel::plain && constants.solute);
}

namespace field {

// Copied from the grid.
inline constexpr int depth = 0, discharge_x = 1, discharge_y = 2, bed = 3, drag = 4;

// From the predictor: four fields for each side's face state.
inline constexpr int level_force_x = 5, level_force_y = 6, face_states = 7;
SPATE_HOST_DEVICE constexpr int face(Side side) { return face_states + 4 * static_cast<int>(side); }

// Each later value takes the place of one that has been read for the last time. A face's flux replaces the east or
// south state that made it, and the drain stage writes over the west and north states.
inline constexpr int drain_factor = face_states + 1;
SPATE_HOST_DEVICE constexpr int face_concentration(Side side) { return face_states + 8 + static_cast<int>(side); }

inline constexpr int concentration = face_states + 16;
inline constexpr int throttle_out = concentration + 1,
                     throttle_in = concentration + 2;  ///< of the iterative correction

// With sub-grid terrain. `drag` is then the whole resistance, and a face state's depth a stage.
inline constexpr int stage = concentration + 1, wet_share = stage + 1, velocity_x = stage + 2, velocity_y = stage + 3;
/// Of the east or south face: the heights, the shares and the slant.
SPATE_HOST_DEVICE constexpr int terraces(Side side) {
  return stage + 4 + (side == Side::east ? 0 : 2 * terrace_count + 1);
}

SPATE_HOST_DEVICE constexpr int count(Kernel kernel) {
  if (kernel == Kernel::subgrid) return terraces(Side::south) + 2 * terrace_count + 1;
  return kernel == Kernel::plain ? concentration : kernel == Kernel::solute ? concentration + 1 : throttle_in + 1;
}

}  // namespace field

template <class At>
using RealOf = typename At::Real;

/// A back end's place in the workspace: one cell, or a SIMD batch of cells in a row.
template <class At>
concept Cursor = Number<RealOf<At>> && requires(const At at, int field, int dx, int dy) {
  at.set(field, at.get(field, dx, dy), dx, dy);      // at the cursor, or one cell beside it
  { at.cell } -> std::convertible_to<std::int64_t>;  // the index in the grid's fields; only in the update stage
};

/// A SIMD batch gains from a copy of some code for the common case, which gives the same bits with fewer registers. A
/// warp whose threads chose differently would run both.
template <class At>
inline constexpr bool takes_shortcuts = NumberTraits<RealOf<At>>::lanes > 1;

/// Whether to take a shortcut that is worth it to a GPU too, if its cursor can ask the whole warp.
template <class At, class Mask>
SPATE_HOST_DEVICE bool all_take_shortcut(Mask may) {
  if constexpr (requires { At::in_whole_warp(may); }) {
    return At::in_whole_warp(may);
  } else {
    return takes_shortcuts<At> && all(may);
  }
}

template <Cursor At>
SPATE_HOST_DEVICE Discharge<RealOf<At>> get_discharge(const At& at) {
  return {at.get(field::discharge_x), at.get(field::discharge_y)};
}

template <Cursor At>
SPATE_HOST_DEVICE FaceState<RealOf<At>> get_face(const At& at, Side side, int dx = 0, int dy = 0) {
  const int first = field::face(side);
  return {at.get(first, dx, dy), at.get(first + 1, dx, dy), at.get(first + 2, dx, dy), at.get(first + 3, dx, dy)};
}

template <Cursor At>
SPATE_HOST_DEVICE void set_face(const At& at, Side side, const FaceState<RealOf<At>>& state) {
  const int first = field::face(side);
  at.set(first, state.depth);
  at.set(first + 1, state.normal_velocity);
  at.set(first + 2, state.tangent_velocity);
  at.set(first + 3, state.bed_offset);
}

/// Where the flux through a cell's side is kept: with the cell on the face's low side.
struct FluxPlace {
  int first, dx, dy;
};

SPATE_HOST_DEVICE FluxPlace flux_place(Side side) {
  if (is_high(side)) return {field::face(side), 0, 0};
  return {field::face(opposite(side)), column_step(side), row_step(side)};
}

template <Cursor At>
SPATE_HOST_DEVICE FaceFlux<RealOf<At>> get_flux(const At& at, Side side) {
  const auto [first, dx, dy] = flux_place(side);
  return {at.get(first, dx, dy), at.get(first + 1, dx, dy), at.get(first + 2, dx, dy), at.get(first + 3, dx, dy)};
}

template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> get_mass_flux(const At& at, Side side) {
  const auto [first, dx, dy] = flux_place(side);
  return at.get(first, dx, dy);
}

template <Cursor At>
SPATE_HOST_DEVICE void set_flux(const At& at, Side side, const FaceFlux<RealOf<At>>& flux) {
  const auto [first, dx, dy] = flux_place(side);
  at.set(first, flux.mass, dx, dy);
  at.set(first + 1, flux.momentum_of_low, dx, dy);
  at.set(first + 2, flux.momentum_of_high, dx, dy);
  at.set(first + 3, flux.tangent_momentum, dx, dy);
}

template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> get_beside(const At& at, int field, Side side) {
  return at.get(field, column_step(side), row_step(side));
}

template <Cursor At>
SPATE_HOST_DEVICE Sides<RealOf<At>> get_around(const At& at, int field) {
  return {at.get(field, -1, 0), at.get(field, 1, 0), at.get(field, 0, -1), at.get(field, 0, 1)};
}

template <class Function>
SPATE_HOST_DEVICE auto for_sides(const Function& function) -> Sides<decltype(function(Side::west))> {
  return {function(Side::west), function(Side::east), function(Side::north), function(Side::south)};
}

}  // namespace spate
