// Puts a model's per-cell data on a device.
#pragma once

#include "model/model.hpp"
#include "solver/device_arrays.hpp"

namespace spate {

/// What the model's planes take for one cell, in the model's precision.
std::size_t bytes_per_cell(const Model& model);

/// The same for all the tiles.
inline double needed_bytes(const Model& model, const TileLayout& layout) {
  return static_cast<double>(bytes_per_cell(model)) * tile_cells * layout.slot_count();
}

/// Allocates and fills the constants, the planes and the per-tile arrays.
template <class Scalar>
void load_planes(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data);

}  // namespace spate
