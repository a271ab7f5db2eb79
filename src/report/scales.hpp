// The classes and colours of the maps, the same in the page, the picture and the GIS styles.
#pragma once

#include "core/round_numbers.hpp"
#include "io/gis/picture.hpp"
#include "scenario/quantity.hpp"

namespace spate::report {

/// Each scale changes steadily in lightness, so it holds for any colour vision and in grey.
struct Scale {
  std::string title, unit;
  std::vector<double> lower_bounds;  ///< what lies below the first is not shown
  std::vector<geo::Colour> colours;

  /// Negative below the first bound, and for NaN.
  [[nodiscard]] int class_of(double value) const;
  [[nodiscard]] std::string label(std::size_t index) const;
};

/// Maps of depth start at `arrival_depth`. `largest` is the map's largest value, for those with no customary classes.
Scale scale_for(Quantity map, double arrival_depth, double largest);
Scale share_scale();

/// As a QGIS layer style.
std::string qgis_style(const Scale& scale);

std::string hex_of(geo::Colour colour);

}  // namespace spate::report
