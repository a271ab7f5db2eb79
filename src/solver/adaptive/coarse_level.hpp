// A level of an adaptive grid that is coarser than the model's.
#pragma once

#include "solver/adaptive/refinement.hpp"
#include "solver/uniform/subdomain.hpp"

namespace spate {

/// A cell that is partly outside the domain is a wall here, and is always split.
template <class Scalar>
struct CoarseLevel {
  /// From the level below it, with that one's relief if it has any. Marks the cells that are partly outside in
  /// `forced`.
  CoarseLevel(const Model& finest, const Claims& finest_claims, int level, const Subdomain<Scalar>& finer,
              const Scalar* finer_relief, DeviceMemory& memory, Refinement& forced);

  Model model;
  Claims claims;
  TileCensus census;
  Subdomain<Scalar> subdomain;
  bool sat_out_odd_steps = false;
  Scalar* relief = nullptr;  ///< a field: the largest weighted detail of the bed at or below each cell
};

/// Splits the cells round whatever only the finest level knows: the processes' claims, and infiltration.
void force_features(const Domain& domain, const Claims& claims, Refinement& forced);

/// The kernels must find plain water this many cells round a coarse leaf, or still water beside a bank would move.
inline constexpr int clear_margin = 2;

}  // namespace spate
