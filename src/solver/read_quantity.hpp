// From the planes on a device to the quantities that users see.
#pragma once

#include "solver/share.hpp"
#include "solver/solver.hpp"

namespace spate {

/// See Solver::read. `copy` says which copy of the state is the present one.
template <class Scalar>
std::vector<double> read_quantity(Quantity quantity, const Window& block, const Share<Scalar>& share, int copy);

}  // namespace spate
