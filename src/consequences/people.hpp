// Where the people are, and what the flood does to them.
#pragma once

#include "consequences/assessment.hpp"
#include "core/cell_values.hpp"
#include "core/coverage.hpp"

namespace spate {

/// Every person is counted once: in a flooded cell, elsewhere on the grid, or outside it.
class People {
 public:
  explicit People(Assessment& assessment) : assessment_(assessment), flood_(assessment.flood) {}

  /// People are put in such cells, where an area has any.
  void note_building(Cell cell) { built_.insert(cell); }
  /// With no cell, they are outside the grid.
  void add(std::optional<Cell> cell, double count);
  /// From `exposure.population`, after the buildings.
  void read_population();

  void assess();

 private:
  void spread(const Area& area, double count);
  void read_raster(const ShapeInput& source);

  Assessment& assessment_;
  Flood& flood_;
  CellSet built_;
  CellValues<double> flooded_{0};
  double on_grid_ = 0, outside_ = 0, in_water_ = 0;
};

}  // namespace spate
