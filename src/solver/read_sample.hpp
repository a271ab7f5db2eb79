// The few numbers that are gathered from all ranks' devices. Every rank makes these calls.
#pragma once

#include "solver/share.hpp"
#include "solver/solver.hpp"

namespace spate {

/// After the device has answered the request.
Sample read_sample(const SampleRequest& request, const DeviceArrays& arrays, const Clock& clock, Ranks& ranks);

/// In the last step that was tried. `copy` says which copy of the state is the present one.
template <class Scalar>
Breakdown find_fastest_cell(const Share<Scalar>& share, int copy, Ranks& ranks);

}  // namespace spate
