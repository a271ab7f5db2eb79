// From a quantity on sub-grid cells to its values on the DEM's pixels. It needs no solver, so the rank that holds the
// pixels can do it.
#pragma once

#include "io/packed_blocks.hpp"
#include "processes/model.hpp"

namespace spate {

struct PixelJob {
  struct Task {
    std::int64_t kind;  ///< among quantity_kinds
    bool is_packed;     ///< or else the answers are doubles
    Packing packing;
  };
  struct ChangedPixel {
    Cell pixel;
    double height;
  };

  Task task;
  std::vector<Window> blocks;
  /// For each block, each of PixelMapper::sources over its PixelMapper::cells_for.
  std::vector<std::vector<double>> cell_values;
  std::vector<ChangedPixel> changed_ground;
};

class PixelMapper {
 public:
  /// The model must outlive it.
  PixelMapper(const Model& model, int threads) : model_(&model), threads_(threads) {}

  /// The cells' quantities and saved fields that a quantity is made from.
  static std::vector<std::string_view> sources(const QuantityKind& kind);
  [[nodiscard]] Window cells_for(const Window& block) const { return grown(model_->subgrid->cells_over(block), 2); }

  std::vector<Bytes> run(const PixelJob& job);

 private:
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
  std::vector<double> map_block(const QuantityKind& kind, const Window& block, const PixelJob& job);
  [[nodiscard]] double in_cell(std::string_view source, Cell cell) const;
  std::function<double(const WetPixel&)> formula_for(const QuantityKind& kind);
  /// When the pixel's cell first had the stage `needed`.
  double time_of_level(const WetPixel& pixel, double needed);
  double arrival_time(const WetPixel& pixel);
  double wave_arrival_time(const WetPixel& pixel);

  const Model* model_;
  int threads_;
  RecentlyUsed<Cell, BlockGround> grounds_{96};  ///< up to 200 MB

  // Of the block at hand.
  std::vector<std::string_view> sources_;
  Window cells_{};
  const double* values_ = nullptr;
};

}  // namespace spate
