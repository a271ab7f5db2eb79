// Puts a model's per-cell data on a device.
#pragma once

#include "model/model.hpp"
#include "solver/device_arrays.hpp"

namespace spate {

/// What the model's planes take for one cell, in the model's precision.
std::size_t bytes_per_cell(const Model& model);

/// Allocates and fills the constants, the planes and the per-tile arrays.
template <class Scalar>
void load_planes(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data);

}  // namespace spate
