// What the fluxes do to a cell. The parts that every method's update is made of.
#pragma once

#include "physics/time_step.hpp"
#include "step/drain.hpp"
#include "step/maxima.hpp"

namespace spate {

/// Stands for the signal speed of a cell whose values are no longer numbers, in m2/s2.
inline constexpr float broken_speed_squared = 1e30F;

/// Whether all four faces stay open for the whole step.
template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE bool needs_no_correction(const At& at, const Constants<Scalar>& constants) {
  using Real = RealOf<At>;
  const Sides<Real> factors = get_around(at, field::drain_factor);
  const Real least =
      min(min(min(factors.west, factors.east), min(factors.north, factors.south)), at.get(field::drain_factor));
  return !corrects_iteratively<kernel>(constants) && !any(least < Real(1));
}

template <Cursor At>
SPATE_HOST_DEVICE Sides<FaceFlux<RealOf<At>>> whole_fluxes(const At& at) {
  return for_sides([&](Side side) { return get_flux(at, side); });
}

template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE Sides<FaceFlux<RealOf<At>>> corrected_fluxes(const At& at, const Constants<Scalar>& constants) {
  using Real = RealOf<At>;
  if (needs_no_correction<kernel>(at, constants)) return whole_fluxes(at);
  return for_sides([&](Side side) {
    const FaceFlux<Real> flux = get_flux(at, side);
    const Real share = open_share<kernel>(at, side, constants);
    return FaceFlux<Real>{share * flux.mass, share * flux.momentum_of_low, share * flux.momentum_of_high,
                          share * flux.tangent_momentum};
  });
}

template <class Real>
struct Exchange {
  Sides<Real> mass;           ///< the fluxes
  Sides<Real> moved;          ///< the depth that crosses each face towards its high side
  Real gain;                  ///< of depth
  Discharge<Real> discharge;  ///< the new one, before friction

  [[nodiscard]] SPATE_HOST_DEVICE auto is_sound() const {
    return abs(gain) + (abs(discharge.x) + abs(discharge.y)) < Real(1e15);
  }
};

template <Kernel kernel, Cursor At, class Scalar>
SPATE_HOST_DEVICE Exchange<RealOf<At>> exchange(const At& at, const Sides<FaceFlux<RealOf<At>>>& fluxes,
                                                const Constants<Scalar>& constants, const StepNow<Scalar>& now) {
  using Real = RealOf<At>;
  const Real ratio(now.step_ratio);
  const auto& [west, east, north, south] = fluxes;
  // What flows out over an open boundary does not gather in the wall beyond it.
  const Real inside_ratio = select(at.get(field::bed) < Real(least_wall), ratio, Real(0));
  const Sides<Real> moved{inside_ratio * west.mass, inside_ratio * east.mass, inside_ratio * north.mass,
                          inside_ratio * south.mass};
  const bool force_is_in_fluxes = kernel == Kernel::general && constants.method.scheme == Scheme::prebalanced;
  const auto force = [&](int field) SPATE_INLINE { return force_is_in_fluxes ? Real(0) : at.get(field); };
  return {{west.mass, east.mass, north.mass, south.mass},
          moved,
          (moved.west - moved.east) + (moved.north - moved.south),
          {mul_add(ratio,
                   ((west.momentum_of_high - east.momentum_of_low) - force(field::level_force_x)) +
                       (north.tangent_momentum - south.tangent_momentum),
                   at.get(field::discharge_x)),
           mul_add(ratio,
                   ((north.momentum_of_high - south.momentum_of_low) - force(field::level_force_y)) +
                       (west.tangent_momentum - east.tangent_momentum),
                   at.get(field::discharge_y))}};
}

/// Adds to a depth, which stays at or above zero.
template <Number Real, class Scalar>
SPATE_HOST_DEVICE Real add_depth(Real depth, Real gain, const Water<Scalar>& water, std::int64_t cell) {
  const Real exact = add_with_carry(depth, gain, water.depth_carry + cell);
  if (any(exact < Real(0))) store(water.depth_carry + cell, load<Real>(water.depth_carry + cell) + min(exact, Real(0)));
  return positive_part(exact);
}

/// Writes the new depth, and returns it where the cell is wet and zero elsewhere. A cell that is no longer sound is
/// reported, and marked so that it can be found.
template <Cursor At, class Scalar, class Report>
SPATE_HOST_DEVICE RealOf<At> store_depth(const At& at, RealOf<At> depth, const Exchange<RealOf<At>>& flow,
                                         const Water<Scalar>& water, const Constants<Scalar>& constants,
                                         const StepNow<Scalar>& now, const Report& report) {
  using Real = RealOf<At>;
  const auto sound = flow.is_sound();
  const Real wet_depth = select(depth > Real(constants.dry_depth) && sound, depth, Real(0));
  if (!all(sound)) {
    report(at, Real(broken_speed_squared));
    depth = select(sound, depth, Real(__builtin_huge_val()));
  }
  store(water.depth + now.write + at.cell, depth);
  return wet_depth;
}

template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> solute_change(const At& at, const Sides<RealOf<At>>& moved) {
  return concentration_change(at.get(field::concentration), at.get(field::depth), moved,
                              for_sides([&](Side side) { return carried_concentration(at, side); }));
}

/// The new discharge of a cell that is left with `wet_depth`, which is zero if it is dry.
template <Cursor At>
SPATE_HOST_DEVICE Discharge<RealOf<At>> tamed_discharge(const At& at, const Exchange<RealOf<At>>& flow,
                                                        RealOf<At> wet_depth) {
  using Real = RealOf<At>;
  const Real zero(0);
  Discharge<Real> discharge = flow.discharge;
  // In a cell that has lost most of its water, the momentum left is a small difference of large terms, and would give
  // the rest any speed at all. That rest keeps the velocity it had.
  const auto wet = wet_depth > zero;
  const auto drained = each_of(wet, Real(4) * wet_depth < at.get(field::depth));
  if (any(drained)) {
    const Real left = wet_depth / at.get(field::depth);
    discharge = {select(drained, at.get(field::discharge_x) * left, discharge.x),
                 select(drained, at.get(field::discharge_y) * left, discharge.y)};
  }
  // Water caught between two banks would keep its speed for ever and go nowhere.
  return {select(each_of(wet, max(abs(flow.mass.west), abs(flow.mass.east)) > zero), discharge.x, zero),
          select(each_of(wet, max(abs(flow.mass.north), abs(flow.mass.south)) > zero), discharge.y, zero)};
}

template <Cursor At, class Scalar>
SPATE_HOST_DEVICE void store_discharge(const At& at, const Discharge<RealOf<At>>& discharge, const Water<Scalar>& water,
                                       const StepNow<Scalar>& now) {
  store(water.discharge_x + now.write + at.cell, discharge.x);
  store(water.discharge_y + now.write + at.cell, discharge.y);
}

/// How far the cell's bed stands above the lowest water beside it, summed over the two axes.
template <Cursor At>
SPATE_HOST_DEVICE RealOf<At> fall_to_neighbours(const At& at, int stage_field) {
  using Real = RealOf<At>;
  const Sides<Real> level =
      for_sides([&](Side side) { return get_beside(at, field::bed, side) + get_beside(at, stage_field, side); });
  const Real bed = at.get(field::bed);
  return positive_part(bed - min(level.west, level.east)) + positive_part(bed - min(level.north, level.south));
}

/// At a step's end: the signal speed and the maxima.
template <Cursor At, class Scalar, class Report>
SPATE_HOST_DEVICE void measure_flow(const At& at, RealOf<At> depth, RealOf<At> speed_squared,
                                    RealOf<At> unbounded_signal, const Fields<Scalar>& fields,
                                    const Constants<Scalar>& constants, const StepNow<Scalar>& now,
                                    const Report& report) {
  using Real = RealOf<At>;
  const Real signal = select(depth > Real(0), min(unbounded_signal, Real(broken_speed_squared)), Real(0));
  report(at, signal);
  if (constants.has_optional_maps) {
    const Real concentration = constants.solute ? load<Real>(fields.concentration + now.write + at.cell) : Real(0);
    const CellFlow<Real> flow{depth, sqrt(speed_squared), speed_squared, signal, concentration};
    track_optional_maxima(fields.maxima, at.cell, flow, constants, now);
  }
  track_maxima(fields.maxima, at.cell, depth, speed_squared, constants, now);
}

template <Cursor At, class Scalar, class Report>
SPATE_HOST_DEVICE void measure(const At& at, RealOf<At> wet_depth, const Discharge<RealOf<At>>& discharge,
                               const Fields<Scalar>& fields, const Constants<Scalar>& constants,
                               const StepNow<Scalar>& now, const Report& report) {
  using Real = RealOf<At>;
  const Real inverse_depth = reciprocal(max(wet_depth, Real(constants.dry_depth)));
  const Real velocity_x = discharge.x * inverse_depth;
  const Real velocity_y = discharge.y * inverse_depth;
  measure_flow(at, wet_depth, square(velocity_x) + square(velocity_y),
               signal_speed_squared(wet_depth, velocity_x, velocity_y, fall_to_neighbours(at, field::depth),
                                    Real(constants.gravity)),
               fields, constants, now, report);
}

}  // namespace spate
