// Viscosity and the diffusion of solute, on a cell and its eight neighbours. Distances are in cells.
#pragma once

#include "physics/state.hpp"

namespace spate {

template <class Real>
struct Patch3x3 {
  Real values[3][3];

  [[nodiscard]] SPATE_HOST_DEVICE Real operator()(int dx, int dy) const { return values[1 + dy][1 + dx]; }
};

/// The depth through which each face mixes: the harmonic mean, which is at most twice the cell's own. `depth` is zero
/// in dry cells, so nothing mixes across a shoreline or the boundary.
template <Number Real>
SPATE_HOST_DEVICE Sides<Real> mixing_depths(const Patch3x3<Real>& depth) {
  const auto mean = [&](Real other) { return 2 * (depth(0, 0) * other) / (depth(0, 0) + other); };
  return {mean(depth(-1, 0)), mean(depth(1, 0)), mean(depth(0, -1)), mean(depth(0, 1))};
}

/// The divergence of h grad(value), with a weight on each axis.
template <Number Real>
SPATE_HOST_DEVICE Real spread(const Patch3x3<Real>& value, const Sides<Real>& faces, Real along_x, Real along_y) {
  const auto from = [&](Real face, int dx, int dy) { return face * (value(dx, dy) - value(0, 0)); };
  return along_x * (from(faces.west, -1, 0) + from(faces.east, 1, 0)) +
         along_y * (from(faces.north, 0, -1) + from(faces.south, 0, 1));
}

/// spread, over the depth, makes no new extreme up to this Fourier number.
inline constexpr double largest_diffusion_number = 1.0 / 8;

/// The divergence of h (grad u + grad u^T + 2 div u I), the viscous term of Marche (2007) over nu. In one dimension it
/// is 4 (h u')'. The mixed derivatives are taken at the corners, with the least of the four depths: the operator is
/// then symmetric, and only takes energy. `walls` is 1 at a face that water slides along but cannot cross, and else 0.
template <Number Real>
SPATE_HOST_DEVICE Column<Real> viscous_force(const Patch3x3<Real>& depth, const Patch3x3<Real>& u,
                                             const Patch3x3<Real>& v, const Sides<Real>& walls) {
  const auto at_corner = [&](int dx, int dy) {
    // Beyond a wall lies the mirror image of the water before it.
    const bool mirrored_x = (dx < 0 ? walls.west : walls.east) > 0 && depth(dx, dy) == 0;
    const bool mirrored_y = (dy < 0 ? walls.north : walls.south) > 0 && depth(dx, dy) == 0;
    const int x = mirrored_x ? 0 : dx;
    const int y = mirrored_y ? 0 : dy;
    const Real weight = Real(0.25) * Real(dx * dy) * min(min(depth(0, 0), depth(x, y)), min(depth(x, 0), depth(0, y)));
    // Each is twice the change on the way from the cell's side of the corner to the other.
    const auto across = [&](const Patch3x3<Real>& value, Real sign) {
      return (sign * value(x, y) - value(0, 0)) + (sign * value(x, 0) - value(0, y));
    };
    const auto down = [&](const Patch3x3<Real>& value, Real sign) {
      return (sign * value(x, y) - value(0, 0)) + (sign * value(0, y) - value(x, 0));
    };
    const Real shear_of_v = mirrored_x || mirrored_y ? 0 : across(v, 1);
    const Real shear_of_u = mirrored_x || mirrored_y ? 0 : down(u, 1);
    return Column<Real>{0, weight * (2 * down(v, mirrored_y ? -1 : 1) + shear_of_v),
                        weight * (2 * across(u, mirrored_x ? -1 : 1) + shear_of_u)};
  };
  const Sides<Column<Real>> corners{at_corner(-1, -1), at_corner(1, 1), at_corner(1, -1), at_corner(-1, 1)};
  const auto total = [&](Real Column<Real>::*part) {
    return sum<Real>({corners.west.*part, corners.east.*part, corners.north.*part, corners.south.*part});
  };
  const Sides<Real> faces = mixing_depths(depth);
  const Real held = -8 * depth(0, 0);  // the velocity falls to zero in half a cell
  return {0,
          held * (walls.west + walls.east) * u(0, 0) + spread<Real>(u, faces, 4, 1) +
              total(&Column<Real>::normal_discharge),
          held * (walls.north + walls.south) * v(0, 0) + spread<Real>(v, faces, 1, 4) +
              total(&Column<Real>::tangent_discharge)};
}

/// No eigenvalue of that force, over the depth, is larger.
inline constexpr double largest_viscous_rate = 64;

}  // namespace spate
