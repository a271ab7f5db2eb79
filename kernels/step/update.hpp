// The last stage of a step: the new state, its maxima and its signal speed.
#pragma once

#include "physics/time_step.hpp"
#include "step/maxima.hpp"
#include "step/stages.hpp"

namespace spate {

/// Stands for the signal speed of a cell whose values are no longer numbers, in m2/s2.
inline constexpr float broken_speed_squared = 1e30F;

template <class At>
SPATE_HOST_DEVICE Sides<FaceFlux<RealOf<At>>> corrected_fluxes(const At& at) {
  using Real = RealOf<At>;
  const Sides<Real> factors = get_around(at, plane::drain_factor);
  const Real least = min(min(min(factors.west, factors.east), min(factors.north, factors.south)), at.get(plane::drain_factor));
  if (!any(least < Real(1))) return for_sides([&](Side side) { return get_flux(at, side); });
  return for_sides([&](Side side) {
    const FaceFlux<Real> flux = get_flux(at, side);
    const Real share = open_share(at, side);
    return FaceFlux<Real>{share * flux.mass, share * flux.momentum_of_low, share * flux.momentum_of_high,
                          share * flux.tangent_momentum};
  });
}

/// How far the cell's bed stands above the lowest water beside it, summed over the two axes.
template <class At>
SPATE_HOST_DEVICE RealOf<At> fall_to_neighbours(const At& at) {
  using Real = RealOf<At>;
  const Sides<Real> level =
      for_sides([&](Side side) { return get_beside(at, plane::bed, side) + get_beside(at, plane::depth, side); });
  const Real bed = at.get(plane::bed);
  return positive_part(bed - min(level.west, level.east)) + positive_part(bed - min(level.north, level.south));
}

template <class At, class Scalar>
SPATE_HOST_DEVICE void update_concentration(const At& at, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                            std::int64_t cell, const Sides<RealOf<At>>& moved) {
  using Real = RealOf<At>;
  const Real old = at.get(plane::concentration);
  const Real change = concentration_change(old, at.get(plane::depth), moved,
                                           for_sides([&](Side side) { return carried_concentration(at, side); }));
  // With nothing to add the carry waits, so that a tile gives the same whether it is skipped or computed.
  const auto changes = abs(change) > Real(0);
  const Real old_carry = load<Real>(data.concentration_carry + cell);
  Real carry = old_carry;
  store(data.concentration + now.write + cell, select(changes, add_compensated(old, change, carry), old));
  store(data.concentration_carry + cell, select(changes, carry, old_carry));
}

/// Writes the cells from index `cell` on, and returns their squared signal speed.
template <bool solute, class At, class Scalar>
SPATE_HOST_DEVICE RealOf<At> update_stage(const At& at, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                          std::int64_t cell) {
  using Real = RealOf<At>;
  const Constants<Scalar>& constants = data.constants;
  const Real zero(0);
  const Real ratio(now.step_ratio);
  const Real dry_depth(constants.dry_depth);
  const auto [west, east, north, south] = corrected_fluxes(at);

  // What flows out over an open boundary does not gather in the wall beyond it.
  const Real inside_ratio = select(at.get(plane::bed) < Real(0.5 * wall_height), ratio, zero);
  const Sides<Real> moved{inside_ratio * west.mass, inside_ratio * east.mass, inside_ratio * north.mass,
                          inside_ratio * south.mass};
  const Real gain = (moved.west - moved.east) + (moved.north - moved.south);
  const Real old_depth = at.get(plane::depth);
  Real depth = positive_part(old_depth + gain);
  if (data.depth_carry != nullptr) {
    const auto changes = abs(gain) > zero;
    const Real old_carry = load<Real>(data.depth_carry + cell);
    Real carry = old_carry;
    const Real exact = add_compensated(old_depth, gain, carry);
    depth = select(changes, positive_part(exact), old_depth);
    store(data.depth_carry + cell, select(changes, carry + min(exact, zero), old_carry));
  }
  if constexpr (solute) update_concentration(at, data, now, cell, moved);

  const Real old_x = at.get(plane::discharge_x);
  const Real old_y = at.get(plane::discharge_y);
  Real discharge_x = mul_add(ratio,
                             ((west.momentum_of_high - east.momentum_of_low) - at.get(plane::level_force_x)) +
                                 (north.tangent_momentum - south.tangent_momentum),
                             old_x);
  Real discharge_y = mul_add(ratio,
                             ((north.momentum_of_high - south.momentum_of_low) - at.get(plane::level_force_y)) +
                                 (west.tangent_momentum - east.tangent_momentum),
                             old_y);
  const auto sound = abs(gain) + (abs(discharge_x) + abs(discharge_y)) < Real(1e15);
  const auto wet = depth > dry_depth && sound;
  // A broken cell is marked, so that it can be found.
  store(data.depth + now.write + cell, select(sound, depth, Real(__builtin_huge_val())));
  if (!any(wet)) {
    store(data.discharge_x + now.write + cell, zero);
    store(data.discharge_y + now.write + cell, zero);
    return select(sound, zero, Real(broken_speed_squared));
  }

  // In a cell that has lost most of its water, the momentum left is a small difference of large terms, and would give
  // the rest any speed at all. That rest keeps the velocity it had.
  const auto drained = Real(4) * depth < old_depth;
  if (any(drained)) {
    const Real left = depth / old_depth;
    discharge_x = select(drained, old_x * left, discharge_x);
    discharge_y = select(drained, old_y * left, discharge_y);
  }

  const Real safe_depth = max(depth, dry_depth);
  if (constants.friction) {
    const Real kept = implicit_friction_factor(
        discharge_x, discharge_y, Real(now.step) * at.get(plane::drag) * manning_depth_factor(safe_depth));
    discharge_x = discharge_x * kept;
    discharge_y = discharge_y * kept;
  }
  discharge_x = select(wet, discharge_x, zero);
  discharge_y = select(wet, discharge_y, zero);
  store(data.discharge_x + now.write + cell, discharge_x);
  store(data.discharge_y + now.write + cell, discharge_y);

  const Real inverse_depth = Real(1) / safe_depth;
  const Real velocity_x = discharge_x * inverse_depth;
  const Real velocity_y = discharge_y * inverse_depth;
  track_maxima(data.maxima, cell, select(wet, depth, zero), square(velocity_x) + square(velocity_y), now);
  const Real signal = signal_speed_squared(depth, velocity_x, velocity_y, fall_to_neighbours(at), Real(constants.gravity));
  return select(wet, min(signal, Real(broken_speed_squared)), select(sound, zero, Real(broken_speed_squared)));
}

}  // namespace spate
