// Puts a model's inflows, rain and failing dams on a device.
#pragma once

#include "model/model.hpp"
#include "solver/device_arrays.hpp"

namespace spate {

/// After the planes.
template <class Scalar>
void load_sources(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data);

/// Returns the dams as the device has them.
std::vector<Dam> load_dams(const Model& model, const DeviceArrays& arrays);

}  // namespace spate
