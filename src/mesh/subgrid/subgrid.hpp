// Coarse cells over a domain on the DEM's pixels. Everything is made piece by piece when it is asked for, so the
// pixels never have to fit in memory.
#pragma once

#include <set>

#include "core/recently_used.hpp"
#include "mesh/domain.hpp"
#include "mesh/subgrid/cell_shape.hpp"

namespace spate {

class Subgrid {
 public:
  /// A cell's shape, and the means of its pixels.
  struct Summary {
    CellShape shape{};
    double lake_level = NAN;  ///< if its water at t = 0 is level. Otherwise that is `depth`.
    double depth = 0, discharge_x = 0, discharge_y = 0, concentration = 0, infiltration = 0;
    double suction = 0, curve_number = 0;
  };

  Subgrid(Domain pixels, int ratio, PixelMarks marks);

  [[nodiscard]] const Domain& pixels() const { return pixels_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] int ratio() const { return ratio_; }
  [[nodiscard]] Cell cell_over(Cell pixel) const { return {pixel.column / ratio_, pixel.row / ratio_}; }
  [[nodiscard]] Window cells_over(const Window& pixels) const;
  /// Those whose pixels are read to know some cells and their neighbours.
  [[nodiscard]] Window cells_read_for(const Window& cells) const;

  /// One that is right for the cell's pixels, for those that it owns and for its faces.
  std::shared_ptr<const PixelPatch> patch_at(Cell cell);
  std::optional<Cell> owner(Cell pixel) { return patch_at(cell_over(pixel))->owner(pixel); }

  /// Also off the grid. It lasts until the next call.
  const Summary& at(Cell cell);
  double bed(Cell cell) { return bed_of(at(cell).shape); }
  /// The lowest level at which water passes a face.
  double sill(Face face);
  /// Where it does.
  Point lowest_point(Face face);

  /// These east and south faces carry the weirs from now on, and so no longer have their crests in their ground.
  void hand_over_crests(std::set<Face> faces);
  [[nodiscard]] bool has_crest(Face face) const {
    return crest_faces_.contains(is_high(face.side) ? face : reversed(face));
  }

  /// The mean depths at t = 0, over the beds as they are stored.
  std::vector<double> initial_depths(const Window& block, const std::vector<double>& bed, Precision precision);

  /// A field's values on a window that may reach beyond the grid.
  [[nodiscard]] std::vector<double> read_pixels(const Field& field, const Window& window) const;

 private:
  [[nodiscard]] Window piece_at(Cell cell) const;
  std::vector<Summary> summarise(const Window& piece);

  Domain pixels_;
  int ratio_;
  PixelMarks marks_;
  std::set<Face> crest_faces_;
  Grid grid_;
  std::int64_t piece_size_;
  RecentlyUsed<Cell, PixelPatch> patches_;
  RecentlyUsed<Cell, std::vector<Summary>> summaries_;
  Window last_piece_{};
  std::shared_ptr<const std::vector<Summary>> last_summaries_;
};

/// Puts the subgrid's cells and their fields in the place of a domain's.
void move_to_cells(Domain& domain, const std::shared_ptr<Subgrid>& subgrid);

}  // namespace spate
