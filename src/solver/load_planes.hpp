// Puts a model's per-cell data on a device.
#pragma once

#include "solver/share.hpp"

namespace spate {

/// The constants, the clock and the per-tile arrays.
template <class Scalar>
void load_tiles(const Model& model, Share<Scalar>& share);

/// After the tiles: allocates and fills the planes, with the saved state if there is one.
template <class Scalar>
void load_planes(const Model& model, const SavedState* saved, Share<Scalar>& share);

}  // namespace spate
