// How the pixels of some cells are joined to the cells' water.
#pragma once

#include "core/cell_set.hpp"
#include "core/faces.hpp"

namespace spate {

/// What the processes tell of the pixels before the cells are shaped.
struct PixelMarks {
  CellSet barriers;    ///< of dams. A cell that they cut keeps its larger part.
  CellSet open_edges;  ///< on an open boundary. A sliver of a cell there would choke it, and goes to its neighbours.
  /// The crests of weirs, on east and south faces. A cell that they cut keeps its larger part, unless the other holds a
  /// channel.
  std::map<Face, double> crests;
};

/// A cell's water starts from its seed, the lowest pixel on its rim. Pixels behind a ridge belong to the neighbour
/// whose water reaches them at a lower level.
class PixelPatch {
 public:
  /// Owners are right in all but so many cells from the patch's rim.
  static constexpr int margin = 2;

  /// `heights` are those of all the cells' pixels, `ratio` by `ratio` in each.
  PixelPatch(const Window& cells, int ratio, std::vector<double> heights, const PixelMarks& marks);

  [[nodiscard]] const Window& pixels() const { return pixels_; }
  [[nodiscard]] Window pixels_of(Cell cell) const { return {cell.column * ratio_, cell.row * ratio_, ratio_, ratio_}; }
  [[nodiscard]] double height(Cell pixel) const { return heights_[pixels_.index(pixel)]; }
  /// The level at which the water of the cell that it lies in gets to a pixel; infinite if it never does.
  [[nodiscard]] double pass(Cell pixel) const { return passes_[pixels_.index(pixel)]; }
  /// The same for its owner's water.
  [[nodiscard]] double reach(Cell pixel) const { return reaches_[pixels_.index(pixel)]; }
  [[nodiscard]] std::optional<Cell> owner(Cell pixel) const {
    const int index = owners_[pixels_.index(pixel)];
    return index < 0 ? std::nullopt : std::optional(cells_.cell(index));
  }
  [[nodiscard]] std::optional<Cell> seed(Cell cell) const { return seeds_[cells_.index(cell)]; }

  /// Replaces `owned` with the indices of a cell's pixels, in pixels().
  void list_owned(Cell cell, std::vector<std::size_t>& owned) const;
  [[nodiscard]] const std::vector<double>& heights() const { return heights_; }

  /// The passes of one cell's pixels, if they had other heights and no crests.
  [[nodiscard]] std::vector<double> passes_over(Cell cell, const std::vector<double>& heights) const;

 private:
  [[nodiscard]] std::optional<Cell> find_seed(const Window& square, const PixelMarks& marks) const;
  /// Of two neighbours, by their indices.
  [[nodiscard]] double crest_between(std::size_t one, std::size_t other) const;
  [[nodiscard]] std::vector<bool> part_to_keep(const Window& square, const PixelMarks& marks) const;
  void adopt_from_neighbours(int index, const std::vector<double>& reaches, const std::vector<int>& owners);

  Window cells_, pixels_;
  int ratio_;
  std::vector<double> heights_, passes_, reaches_;
  std::vector<std::array<double, 2>> crests_;  ///< east and south of each pixel; empty if there are none
  std::vector<int> owners_;                    ///< as indices in cells_; negative for none
  std::vector<std::optional<Cell>> seeds_;     ///< by cell
  std::vector<bool> has_adopted_;
};

}  // namespace spate
