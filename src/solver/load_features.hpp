// Puts a model's sparse features on a device: boundaries, recorded faces and gauges.
#pragma once

#include "solver/share.hpp"

namespace spate {

/// The faces whose flow is recorded: first the open rim, and then the faces and the entries of each section and each
/// dam.
std::vector<std::vector<Face>> tap_groups(const Model& model);

/// For each boundary, the bed at each of its faces.
std::vector<std::vector<double>> boundary_beds(const Model& model);

template <class Scalar>
void load_features(const Model& model, const std::vector<std::vector<double>>& beds, Share<Scalar>& share);

}  // namespace spate
