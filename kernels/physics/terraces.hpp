// Sub-grid terrain: the ground of a cell, or along a face, as a few flat terraces. A stage is a level above the same
// base as their heights.
#pragma once

#include "physics/hllc.hpp"

namespace spate {

inline constexpr int terrace_count = 4;

/// Lowest first. Shares are of a whole cell's area or a whole face's length, and need not add up to one.
template <class Value>
struct Terraces {
  Value heights[terrace_count];
  Value shares[terrace_count];
};

template <class Function>
SPATE_HOST_DEVICE void for_terraces(const Function& function) {
  static_assert(terrace_count == 4);
  function(0);
  function(1);
  function(2);
  function(3);
}

/// Means over a whole cell or face.
template <class Real>
struct WetPart {
  Real depth, depth_squared, share;
};

template <Number Real>
SPATE_HOST_DEVICE WetPart<Real> wet_part(const Terraces<Real>& ground, Real stage) {
  WetPart<Real> wet{Real(0), Real(0), Real(0)};
  for_terraces([&](int index) SPATE_INLINE {
    const Real depth = positive_part(stage - ground.heights[index]);
    const Real water = ground.shares[index] * depth;
    wet = {wet.depth + water, mul_add(water, depth, wet.depth_squared),
           wet.share + select(depth > Real(0), ground.shares[index], Real(0))};
  });
  return wet;
}

/// The stage at which a cell, whose first terrace is at zero, holds a mean depth. Spread over too few terraces the
/// water would stand too high, and over too many as well, so the least of those stages is the true one.
template <Number Real>
SPATE_HOST_DEVICE Real stage_of(const Terraces<Real>& ground, Real depth) {
  Real water = depth;
  Real share = tiny<Real>();
  Real stage(__builtin_huge_val());
  for_terraces([&](int index) SPATE_INLINE {
    water = mul_add(ground.shares[index], ground.heights[index], water);
    share = share + ground.shares[index];
    stage = min(stage, water / share);
  });
  return stage;
}

/// What takes the place of h^(-7/3) in Manning's friction: the mean depth over the conveyance squared. The conveyance,
/// the mean of h^(5/3), is taken from the first two moments of the depth.
template <Number Real>
SPATE_HOST_DEVICE Real conveyance_factor(Real depth, const WetPart<Real>& wet) {
  const Real inverse = Real(1) / max(wet.depth_squared, Real(1e-12));
  return depth * square(inverse * inverse_cube_root(max(wet.depth * inverse, Real(1e-6))));
}

/// The speed in a depth of water over that in `reference`, under one slope of the surface: by Manning, as h^(2/3).
template <Number Real>
SPATE_HOST_DEVICE Real speed_ratio(Real depth, Real reference) {
  const Real ratio = max(depth / max(reference, tiny<Real>()), tiny<Real>());
  return ratio * inverse_cube_root(ratio);
}

/// The depth whose speed is the mean one.
template <Number Real>
SPATE_HOST_DEVICE Real flow_depth(const WetPart<Real>& wet) {
  return wet.depth_squared / max(wet.depth, tiny<Real>());
}

/// The discharge on a cell's lowest terrace over the mean one.
template <Number Real>
SPATE_HOST_DEVICE Real deepest_discharge_ratio(const Terraces<Real>& ground, Real depth, Real dry_depth) {
  const Real stage = stage_of(ground, depth);
  return stage * inverse_wet_depth(depth, dry_depth) * speed_ratio(stage, flow_depth(wet_part(ground, stage)));
}

/// The depth whose waves set a cell's time step. Where little of a cell is wet, its faces are wide for its storage, by
/// about the root of that share. A shorter step, within bounds, keeps them from being narrowed; still water does not
/// mind that.
template <Number Real>
SPATE_HOST_DEVICE Real pacing_depth(Real depth, Real wet_share, Real speed_squared, Real gravity) {
  return clamp(Real(60) * speed_squared / gravity, depth, depth / clamp(wet_share, Real(1.0 / 9), Real(1)));
}

/// The share of a face's flux that its cells can bear. A wide face beside little storage would make the level there
/// overshoot; a whole face between whole cells always gets 1. `width` and `storage` are wet shares.
template <Number Real>
SPATE_HOST_DEVICE Real bearable_share(Real width, Real storage, Real celerity, Real stable_ratio) {
  return min(Real(0.55) * storage / max(width * celerity * stable_ratio, tiny<Real>()), Real(1));
}

/// The flux through a face's terraces: that of a rectangle with their wet width. `low.depth` and `high.depth` are
/// stages. No more passes than critical flow under the upstream head, as over a broad-crested weir. Where the face is
/// one stair of a slanting crest, `slant` is the share of its length that the crest lacks.
template <Number Real>
SPATE_HOST_DEVICE FaceFlux<Real> terraced_flux(const Terraces<Real>& ground, Real slant, FaceState<Real> low,
                                               FaceState<Real> high, Real storage, Real stable_ratio, Real gravity) {
  const WetPart<Real> of_low = wet_part(ground, low.depth);
  const WetPart<Real> of_high = wet_part(ground, high.depth);
  const Real width = max(of_low.share, of_high.share);
  const Real inverse_width = Real(1) / max(width, tiny<Real>());
  low.depth = of_low.depth * inverse_width;
  high.depth = of_high.depth * inverse_width;
  const FaceFlux<Real> flux = hllc_flux(low, high, gravity);

  const auto critical_celerity_squared = [&](const FaceState<Real>& water) SPATE_INLINE {
    return mul_add(Real(2.0 / 3) * gravity, water.depth,
                   Real(1.0 / 3) * (square(water.normal_velocity) + square(water.tangent_velocity)));
  };
  const Real critical = select(flux.mass > Real(0), critical_celerity_squared(low), critical_celerity_squared(high));
  const Real passed = (Real(1) - slant) * critical * sqrt(critical) / max(gravity * abs(flux.mass), tiny<Real>());
  const Real open =
      width * min(passed, bearable_share(width, storage, sqrt(gravity * max(low.depth, high.depth)), stable_ratio));
  return {open * flux.mass, open * flux.momentum_of_low, open * flux.momentum_of_high, open * flux.tangent_momentum};
}

}  // namespace spate
