// The lines on which a field has given values.
#pragma once

#include "core/grid.hpp"

namespace spate::geo {

struct Contour {
  double value;
  Polyline line;
};

/// `values` are on the whole of the grid, with NaN for none.
std::vector<Contour> contours_of(const Grid& grid, std::vector<double> values, const std::vector<double>& levels);

}  // namespace spate::geo
