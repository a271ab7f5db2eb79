// Haar wavelets on cell means (Haleem, Kesserwani and Caviedes-Voullieme 2015), in two dimensions.
#pragma once

#include "physics/number.hpp"

namespace spate {

/// The values of a cell's children. Along an axis with one child, both places hold it.
template <class Real>
struct Children {
  Real north_west, north_east, south_west, south_east;

  [[nodiscard]] SPATE_HOST_DEVICE Real mean() const {
    return Real(0.25) * ((north_west + south_east) + (north_east + south_west));
  }

  /// The largest of the three details: across, down and diagonal.
  [[nodiscard]] SPATE_HOST_DEVICE Real detail() const {
    const Real falling = north_west - south_east;
    const Real rising = south_west - north_east;
    const Real diagonal = (north_west + south_east) - (north_east + south_west);
    return Real(0.25) * max(abs(falling) + abs(rising), abs(diagonal));
  }
};

/// The detail that a cell would have if the value went on in a straight line to a neighbour's, which differs by `jump`.
/// A cell without children has no details of its own, and a jump between two cells shows in neither's.
template <Number Real>
SPATE_HOST_DEVICE Real predicted_detail(Real jump) {
  return Real(0.25) * jump;
}

/// Details count double with each coarser level, so that every level adds about the same error. Level 1 holds the
/// parents of the finest cells.
SPATE_HOST_DEVICE float detail_weight(int level) { return static_cast<float>(1 << (level - 1)); }

}  // namespace spate
