// The few numbers that are gathered from all ranks' devices. Every rank makes these calls.
#pragma once

#include "solver/solver.hpp"
#include "solver/uniform/subdomain.hpp"

namespace spate {

/// `copy` says which copy of the water is the present one.
template <class Scalar>
Sample read_sample(AnyDevice<Scalar>& device, const Subdomain<Scalar>& subdomain, int copy, const Model& model,
                   const Claims& claims, const Clock& clock, Ranks& ranks);

/// In the last step that was tried.
template <class Scalar>
Breakdown find_fastest_cell(const Subdomain<Scalar>& subdomain, int copy, Ranks& ranks);

/// From entries of the ring, in which it adds up all the ranks' parts.
template <class Scalar>
std::vector<Sample> decode_samples(std::span<std::byte> entries, const Subdomain<Scalar>& subdomain, const Model& model,
                                   const Claims& claims, const Clock& clock, Ranks& ranks);

}  // namespace spate
