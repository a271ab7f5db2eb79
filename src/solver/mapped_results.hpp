// A solver's quantities on the grid that users get: its own, or with sub-grid terrain the DEM's pixels.
#pragma once

#include "solver/solver.hpp"

namespace spate {

class MappedResults {
 public:
  /// Both must outlive it.
  MappedResults(const Model& model, Solver& solver, int threads = 1)
      : model_(&model), solver_(&solver), mapper_(model, threads) {}

  [[nodiscard]] const Model& model() const { return model_->as_mapped(); }
  [[nodiscard]] const Grid& grid() const { return model().grid; }

  /// As Solver::read, for one of grid()'s blocks.
  std::vector<double> read(Quantity quantity, const Window& block);

  /// Those of grid() that water may have reached.
  std::vector<Window> touched_blocks();

  /// For a file. A block that has never held water is read once, or not at all.
  PackedField packed(Quantity quantity);

 private:
  BlockState state_of(const Window& block);
  std::vector<Bytes> pack(const QuantityKind& kind, std::span<const Window> blocks, const Packing& packing);

  /// Forgets what was read before the last step.
  void catch_up();
  /// Of a quantity or a saved field, by cell.
  BlockCache& cells(std::string_view name);
  std::vector<Bytes> map_pixels(const PixelJob::Task& task, std::span<const Window> blocks);

  const Model* model_;
  Solver* solver_;
  PixelMapper mapper_;
  std::int64_t steps_ = -1, steps_of_states_ = -1;
  std::vector<BlockState> states_;
  /// By quantity, and by the block; or by its size alone, if it is all in the domain.
  std::map<std::tuple<Quantity, Cell, Cell>, Bytes> dry_chunks_;
  std::map<std::string, BlockCache, std::less<>> cells_;
  std::map<Cell, double> changed_ground_;
};

/// One of the saved fields, likewise.
PackedField packed_saved_field(Solver& solver, const Grid& grid, std::size_t index);

}  // namespace spate
