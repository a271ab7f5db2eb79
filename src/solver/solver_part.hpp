// One rank's part of a solver.
#pragma once

#include "solver/solver.hpp"

namespace spate {

/// The reads give only the rank's own tiles rightly. Every rank must make the other calls that are not const.
class SolverPart : public Solver {
 public:
  [[nodiscard]] virtual const Partition& partition() const = 0;

  std::vector<double> read_numbered(FieldNumber field, const Window& block) {
    return field.is_saved ? read_saved(field.index, block) : read(quantity_kinds[field.index].name, block);
  }
};

std::unique_ptr<SolverPart> make_part(const Model& model, const Backend& backend, const SavedState* saved);

}  // namespace spate
