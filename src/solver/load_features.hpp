// Puts a model's sparse features on a device: boundaries, recorded faces and gauges.
#pragma once

#include "model/model.hpp"
#include "solver/device_arrays.hpp"

namespace spate {

/// After the planes. The request's first group of taps is the open rim, and each
/// section's faces and entries follow.
template <class Scalar>
SampleRequest load_features(const Model& model, const DeviceArrays& arrays, StepData<Scalar>& data);

}  // namespace spate
