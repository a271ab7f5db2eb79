// The scratch planes of one step. A back end holds them for a few rows or one tile, in L1 or shared memory, and hands
// the stages a cursor on them:
//
//   using Real;                          a scalar, or a SIMD batch of cells in a row
//   Real get(plane, dx = 0, dy = 0);     at the cursor, or one cell beside it
//   void set(plane, value, dx = 0, dy = 0);
//   std::int64_t cell;                   the index in the grid's planes; only in the update stage
//
// The stages run in order over every cell: gather, predict, flux, drain, update.
//
// A branch on any() or all() only saves work: each cell's result is the same whichever way its neighbours in the
// batch send it. Results therefore do not depend on vector width, threads or back end.
#pragma once

#include "physics/friction.hpp"
#include "physics/state.hpp"
#include "step/step_data.hpp"

namespace spate {

namespace plane {

// Copied from the grid.
inline constexpr int depth = 0, discharge_x = 1, discharge_y = 2, bed = 3, drag = 4;

// From the predictor: four planes for each side's face state.
inline constexpr int level_force_x = 5, level_force_y = 6, face_states = 7;
SPATE_HOST_DEVICE constexpr int face(Side side) { return face_states + 4 * static_cast<int>(side); }

// Each later value takes the place of one that has been read for the last time. A face's flux replaces the east or
// south state that made it, and the drain stage writes over the west and north states.
inline constexpr int drain_factor = face_states + 1;
SPATE_HOST_DEVICE constexpr int face_concentration(Side side) { return face_states + 8 + static_cast<int>(side); }

inline constexpr int concentration = face_states + 16;
inline constexpr int throttle_out = concentration + 1,
                     throttle_in = concentration + 2;  ///< of the iterative correction
SPATE_HOST_DEVICE constexpr int count(Kernel kernel) {
  return kernel == Kernel::plain ? concentration : kernel == Kernel::solute ? concentration + 1 : throttle_in + 1;
}

}  // namespace plane

template <class At>
using RealOf = typename At::Real;

/// A SIMD batch gains from a copy of some code for the common case, which gives the same bits with fewer registers. A
/// warp whose threads chose differently would run both.
template <class At>
inline constexpr bool takes_shortcuts = NumberTraits<RealOf<At>>::lanes > 1;

template <class At>
SPATE_HOST_DEVICE Discharge<RealOf<At>> get_discharge(const At& at) {
  return {at.get(plane::discharge_x), at.get(plane::discharge_y)};
}

template <class At>
SPATE_HOST_DEVICE FaceState<RealOf<At>> get_face(const At& at, Side side, int dx = 0, int dy = 0) {
  const int first = plane::face(side);
  return {at.get(first, dx, dy), at.get(first + 1, dx, dy), at.get(first + 2, dx, dy), at.get(first + 3, dx, dy)};
}

template <class At>
SPATE_HOST_DEVICE void set_face(const At& at, Side side, const FaceState<RealOf<At>>& state) {
  const int first = plane::face(side);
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
  if (is_high(side)) return {plane::face(side), 0, 0};
  return {plane::face(opposite(side)), column_step(side), row_step(side)};
}

template <class At>
SPATE_HOST_DEVICE FaceFlux<RealOf<At>> get_flux(const At& at, Side side) {
  const auto [first, dx, dy] = flux_place(side);
  return {at.get(first, dx, dy), at.get(first + 1, dx, dy), at.get(first + 2, dx, dy), at.get(first + 3, dx, dy)};
}

template <class At>
SPATE_HOST_DEVICE RealOf<At> get_mass_flux(const At& at, Side side) {
  const auto [first, dx, dy] = flux_place(side);
  return at.get(first, dx, dy);
}

template <class At>
SPATE_HOST_DEVICE void set_flux(const At& at, Side side, const FaceFlux<RealOf<At>>& flux) {
  const auto [first, dx, dy] = flux_place(side);
  at.set(first, flux.mass, dx, dy);
  at.set(first + 1, flux.momentum_of_low, dx, dy);
  at.set(first + 2, flux.momentum_of_high, dx, dy);
  at.set(first + 3, flux.tangent_momentum, dx, dy);
}

template <class At>
SPATE_HOST_DEVICE RealOf<At> get_beside(const At& at, int plane, Side side) {
  return at.get(plane, column_step(side), row_step(side));
}

template <class At>
SPATE_HOST_DEVICE Sides<RealOf<At>> get_around(const At& at, int plane) {
  return {at.get(plane, -1, 0), at.get(plane, 1, 0), at.get(plane, 0, -1), at.get(plane, 0, 1)};
}

template <class Function>
SPATE_HOST_DEVICE auto for_sides(const Function& function) -> Sides<decltype(function(Side::west))> {
  return {function(Side::west), function(Side::east), function(Side::north), function(Side::south)};
}

}  // namespace spate
