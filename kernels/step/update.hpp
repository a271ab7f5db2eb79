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
  const Real least =
      min(min(min(factors.west, factors.east), min(factors.north, factors.south)), at.get(plane::drain_factor));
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
                                            const Sides<RealOf<At>>& moved) {
  using Real = RealOf<At>;
  const std::int64_t cell = at.cell;
  const Real old = at.get(plane::concentration);
  const Real change = concentration_change(old, at.get(plane::depth), moved,
                                           for_sides([&](Side side) { return carried_concentration(at, side); }));
  store(data.concentration + now.write + cell, add_with_carry(old, change, data.concentration_carry + cell));
}

/// A cell's new state before friction. A dry cell's is all zero here.
template <class Real>
struct Transported {
  Real depth, discharge_x, discharge_y;
};

/// Adds to a depth, which stays at or above zero.
template <class Real, class Scalar>
SPATE_HOST_DEVICE Real add_depth(Real depth, Real gain, const StepData<Scalar>& data, std::int64_t cell) {
  const Real exact = add_with_carry(depth, gain, data.depth_carry + cell);
  if (any(exact < Real(0))) store(data.depth_carry + cell, load<Real>(data.depth_carry + cell) + min(exact, Real(0)));
  return positive_part(exact);
}

/// Applies the fluxes, and writes the new depth and concentration.
template <bool solute, class At, class Scalar, class Report>
SPATE_HOST_DEVICE Transported<RealOf<At>> transport(const At& at, const StepData<Scalar>& data,
                                                    const StepNow<Scalar>& now, const Report& report) {
  using Real = RealOf<At>;
  const Real zero(0);
  const Real ratio(now.step_ratio);
  const auto [west, east, north, south] = corrected_fluxes(at);

  // What flows out over an open boundary does not gather in the wall beyond it.
  const Real inside_ratio = select(at.get(plane::bed) < Real(least_wall), ratio, zero);
  const Sides<Real> moved{inside_ratio * west.mass, inside_ratio * east.mass, inside_ratio * north.mass,
                          inside_ratio * south.mass};
  const Real gain = (moved.west - moved.east) + (moved.north - moved.south);
  const Real old_depth = at.get(plane::depth);
  Real depth = add_depth(old_depth, gain, data, at.cell);
  if constexpr (solute) update_concentration(at, data, now, moved);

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
  const auto wet = depth > Real(data.constants.dry_depth) && sound;
  if (!all(sound)) {
    report(at, Real(broken_speed_squared));
    depth = select(sound, depth, Real(__builtin_huge_val()));  // so that the cell can be found
  }
  store(data.depth + now.write + at.cell, depth);

  // In a cell that has lost most of its water, the momentum left is a small difference of large terms, and would give
  // the rest any speed at all. That rest keeps the velocity it had.
  const auto drained = Real(4) * depth < old_depth;
  if (any(drained)) {
    const Real left = depth / old_depth;
    discharge_x = select(drained, old_x * left, discharge_x);
    discharge_y = select(drained, old_y * left, discharge_y);
  }
  // Water caught between two banks would keep its speed for ever and go nowhere.
  const auto moves_x = wet && max(abs(west.mass), abs(east.mass)) > zero;
  const auto moves_y = wet && max(abs(north.mass), abs(south.mass)) > zero;
  return {select(wet, depth, zero), select(moves_x, discharge_x, zero), select(moves_y, discharge_y, zero)};
}

/// Writes the cells' new state, at the grid index `at.cell`. `report(at, speed)` gets their squared signal speeds.
template <bool solute, class Cells, class Scalar, class Report>
SPATE_HOST_DEVICE void update_stage(Cells cells, const StepData<Scalar>& data, const StepNow<Scalar>& now,
                                    const Report& report) {
  using At = typename Cells::At;
  using Real = RealOf<At>;
  const Constants<Scalar>& constants = data.constants;
  const auto moved = cells.map([&](const At& at) SPATE_INLINE { return transport<solute>(at, data, now, report); });
  const auto store_discharge = [&](const At& at, Real x, Real y) SPATE_INLINE {
    store(data.discharge_x + now.write + at.cell, x);
    store(data.discharge_y + now.write + at.cell, y);
  };
  const auto has_water = [&](const At& at) SPATE_INLINE {
    if (any(moved(at).depth > Real(0))) return true;
    store_discharge(at, Real(0), Real(0));
    return false;
  };
  if (!cells.keep_if(has_water)) return;

  const auto safe_depth = [&](const At& at) SPATE_INLINE { return max(moved(at).depth, Real(constants.dry_depth)); };
  const auto resistance = cells.map([&](const At& at) SPATE_INLINE {
    return constants.friction ? Real(now.step) * at.get(plane::drag) * manning_depth_factor(safe_depth(at)) : Real(0);
  });
  const auto kept = cells.map([&](const At& at) SPATE_INLINE {
    return constants.friction ? implicit_friction_factor(moved(at).discharge_x, moved(at).discharge_y, resistance(at))
                              : Real(1);
  });
  cells.each([&](const At& at) SPATE_INLINE {
    const Real depth = moved(at).depth;
    const Real discharge_x = moved(at).discharge_x * kept(at);
    const Real discharge_y = moved(at).discharge_y * kept(at);
    store_discharge(at, discharge_x, discharge_y);
    const Real inverse_depth = Real(1) / safe_depth(at);
    const Real velocity_x = discharge_x * inverse_depth;
    const Real velocity_y = discharge_y * inverse_depth;
    const Real speed_squared = square(velocity_x) + square(velocity_y);
    const Real unbounded =
        signal_speed_squared(depth, velocity_x, velocity_y, fall_to_neighbours(at), Real(constants.gravity));
    const Real signal = select(depth > Real(0), min(unbounded, Real(broken_speed_squared)), Real(0));
    report(at, signal);
    if (data.maxima.any_optional) track_optional_maxima(data, at.cell, depth, speed_squared, signal, now);
    track_maxima(data.maxima, at.cell, depth, speed_squared, now);
  });
}

}  // namespace spate
