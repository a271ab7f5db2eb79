// One rank's part of a solver.
#pragma once

#include "solver/solver.hpp"

namespace spate {

/// The two reads give only the rank's own tiles rightly. Every rank must make the other calls that are not const.
class SolverPart : public Solver {
 public:
  [[nodiscard]] virtual const Partition& partition() const = 0;
};

std::unique_ptr<SolverPart> make_part(const Model& model, const Backend& backend, const SavedState* saved);

}  // namespace spate
