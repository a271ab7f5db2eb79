#include "mesh/shared_dem.hpp"
#include "solver/adaptive/adaptive_solver.hpp"

namespace spate {
namespace {

template <class Scalar>
std::unique_ptr<SolverPart> started(const Model& model, const Backend& backend,
                                    std::unique_ptr<AnyDevice<Scalar>> device, const SavedState* saved) {
  const auto start = [&](auto solver) -> std::unique_ptr<SolverPart> {
    solver->start(saved != nullptr && saved->has_begun() ? saved : nullptr);
    return solver;
  };
  if (model.adaptivity.levels > 0)
    return start(std::make_unique<AdaptiveSolver<Scalar>>(model, backend, std::move(device), saved));
  return start(std::make_unique<UniformSolver<Scalar>>(model, backend, std::move(device), saved));
}

}  // namespace

std::unique_ptr<SolverPart> make_part(const Model& model, const Backend& backend, const SavedState* saved) {
  if (model.adaptivity.levels > 0 && backend.ranks->size > 1) {
    throw InputError(
        "adaptivity.levels: an adaptive grid cannot be shared among ranks. Start one process, or set adaptivity.levels "
        "= 0. A sweep may still give each rank its own members.");
  }
  std::optional<SavedState> settled;
  if (saved == nullptr && model.spin_up > 0) saved = &settled.emplace(spin_up(model, backend));
  std::unique_ptr<SolverPart> part = model.numerics.precision == Precision::float32
                                         ? started(model, backend, backend.make_single(), saved)
                                         : started(model, backend, backend.make_double(), saved);
  if (model.dem && !keeps_pixels(model, backend)) model.dem->release();
  return part;
}

}  // namespace spate
