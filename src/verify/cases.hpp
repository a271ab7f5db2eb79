// The verification cases. Each runs the real solver and returns its figures with their limits.
#pragma once

#include "verify/trial.hpp"

namespace spate::verify {

// Steady states.
Checks lake_at_rest(const Backend& backend, double datum, Precision precision);
/// Flows B to E over the steep bump of the WSDGM thesis, section 4.1.
Checks steep_bump(const Backend& backend, char flow);
Checks steep_bump_order(const Backend& backend);
Checks uniform_sheet(const Backend& backend, double slope);

// Moving fronts.
Checks ritter(const Backend& backend);
Checks stoker(const Backend& backend);
Checks thacker_planar(const Backend& backend, Precision precision);
Checks thacker_curved(const Backend& backend, Precision precision);
/// Liang (2010), section 4.5. With `blob`, only part of the water holds solute.
Checks three_humps(const Backend& backend, bool blob, Precision precision);

/// Lets go of the water of a model on real terrain, and checks it against what its energy allows.
Checks released_water(const Backend& backend, const Model& model);

}  // namespace spate::verify
