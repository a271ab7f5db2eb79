// Brings rivers and spillways to a steady state before t = 0.
#pragma once

#include "solver/solver.hpp"

namespace spate {

/// Among a solver's records: the seconds that it took, and the share of the inflow that was still going into storage.
inline constexpr const char* spin_up_record = "spin_up";

/// The most of that share in a steady state.
inline constexpr double steady_share = 0.005;

/// Runs the model with all held as at t = 0, and no dam failing. Every rank calls it, and gets all the water.
SavedState spin_up(const Model& model, const Backend& backend);

}  // namespace spate
