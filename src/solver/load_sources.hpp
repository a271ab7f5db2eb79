// Puts a model's inflows, rain and failing dams on a device.
#pragma once

#include "solver/share.hpp"

namespace spate {

/// At least the largest fall from a cell to its neighbours, but for those across the edge of a block. The ranks share
/// the reading.
double steepest_fall(const Model& model, Ranks& ranks);

template <class Scalar>
void load_sources(const Model& model, double fall, Share<Scalar>& share);

template <class Scalar>
void load_dams(const Model& model, Share<Scalar>& share);

}  // namespace spate
