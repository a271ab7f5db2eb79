// Whether a flood is over: it has stopped spreading, and its peaks have passed.
#pragma once

#include "solver/solver.hpp"

namespace spate {

/// The flood up to some time, on the solver's cells.
struct Envelope {
  double time;
  double area, volume;  ///< m2 that were flooded, and m3 under the highest levels
  double stored;        ///< m3 at that time
};

Envelope measure_envelope(const Model& model, Solver& solver);

/// A run whose end is set takes an envelope at t = 0, and one at this share of its end.
inline constexpr double last_envelope_share = 0.9;

/// For a run that ends by itself. The envelopes start at t = 0, and the last is the present one.
bool has_settled(const std::vector<Envelope>& envelopes, const Model& model, const Timing& timing);

/// For any run at its end. It asks less than has_settled, and nothing of water that is only running off.
bool is_complete(const std::vector<Envelope>& earlier, const Model& model, Solver& solver);

}  // namespace spate
