// A solver's quantities on the grid that users get: its own, or with sub-grid terrain the DEM's pixels.
#pragma once

#include "solver/solver.hpp"

namespace spate {

class MappedResults {
 public:
  /// Both must outlive it.
  MappedResults(const Model& model, Solver& solver, int threads = 1)
      : model_(&model), solver_(&solver), threads_(threads) {}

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

  /// A pixel under water, with what its cell knows.
  struct WetPixel {
    Cell cell;
    double height, reach;
    double level;
    double tilt;   ///< of the surface: its level here above the cell's
    double stage;  ///< the cell's
    double value;  ///< the cell's, of the quantity that is read
  };

  /// The pixels that one cell owns in one block.
  struct OwnedPixels {
    struct Pixel {
      double height, reach;
      float east, south;  ///< from the cell's centre, in cells
      std::uint16_t index;
    };
    std::array<double, side_count> sills;
    std::vector<Pixel> pixels;
  };

  /// What stays the same in a block from one reading to the next. Cells are added once they are wet.
  struct BlockGround {
    std::vector<bool> in_domain;
    mutable std::vector<std::optional<OwnedPixels>> by_cell;
  };

  [[nodiscard]] OwnedPixels find_pixels(Cell cell, const Window& block) const;

  /// Forgets what was read before the last step.
  void catch_up();
  /// Of a quantity or a saved field, by cell.
  BlockCache& cells(std::string_view name);
  std::function<double(const WetPixel&)> formula_for(const QuantityKind& kind);
  /// When the pixel's cell first had the stage `needed`.
  double time_of_level(const WetPixel& pixel, double needed);
  double arrival_time(const WetPixel& pixel);
  double wave_arrival_time(const WetPixel& pixel);

  const Model* model_;
  Solver* solver_;
  int threads_;
  std::int64_t steps_ = -1, steps_of_states_ = -1;
  std::vector<BlockState> states_;
  /// By quantity, and by the block; or by its size alone, if it is all in the domain.
  std::map<std::tuple<Quantity, Cell, Cell>, Bytes> dry_chunks_;
  std::map<std::string, BlockCache, std::less<>> cells_;
  std::map<Cell, double> changed_ground_;
  RecentlyUsed<Cell, BlockGround> grounds_{96};  ///< up to 200 MB
};

/// One of the saved fields, likewise.
PackedField packed_saved_field(Solver& solver, const Grid& grid, std::size_t index);

}  // namespace spate
