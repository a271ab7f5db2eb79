// A level of an adaptive grid that is coarser than the model's.
#pragma once

#include "adapt/refinement.hpp"
#include "solver/share.hpp"

namespace spate {

/// A cell that is partly outside the domain is a wall here, and is always split.
template <class Scalar>
struct CoarseLevel {
  /// From the level below it, with that one's relief if it has any. Marks the cells that are partly outside in
  /// `forced`.
  CoarseLevel(const Model& finest, int level, const Share<Scalar>& finer, const Scalar* finer_relief,
              DeviceMemory& memory, Refinement& forced);

  Model model;
  TileCensus census;
  Share<Scalar> share;
  Scalar* relief = nullptr;  ///< a plane: the largest weighted detail of the bed at or below each cell
};

/// Splits the cells round whatever only the finest level knows: boundaries, inflows, dams, sections and infiltration.
void force_features(const Model& model, Refinement& forced);

/// The kernels must find plain water this many cells round a coarse leaf, or still water beside a bank would move.
inline constexpr int clear_margin = 2;

}  // namespace spate
