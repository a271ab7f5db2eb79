// The classes and colours of the maps, the same in the page, in print and in the GIS styles.
#pragma once

#include "io/gis/picture.hpp"
#include "report/units.hpp"
#include "scenario/quantity.hpp"

namespace spate::report {

/// Each scale changes steadily in lightness, so it holds for any colour vision and in grey.
struct Scale {
  std::string title;
  Unit unit;
  std::vector<double> lower_bounds;  ///< in SI units. What lies below the first is not shown.
  std::vector<geo::Colour> colours;
  std::vector<std::string> names;  ///< of the classes, if they are no ranges

  /// Negative below the first bound, and for NaN.
  [[nodiscard]] int class_of(double value) const;
  /// Times name their unit, and other values do not.
  [[nodiscard]] std::string label(std::size_t index) const;
  [[nodiscard]] bool is_of_times() const { return unit.name == "s"; }
  [[nodiscard]] std::string heading() const { return is_of_times() ? title : unit.title(title); }
};

struct ValueRange {
  double least = 0, most = 0;
};

/// Maps of depth start at `arrival_depth`. The range is for the maps with no customary classes.
Scale scale_for(Quantity map, double arrival_depth, ValueRange range, const Units& units);
bool needs_range(Quantity map);
Scale share_scale(std::string title);
Scale increment_scale(const Units& units);
Scale flooded_land_scale();

/// The longest round time that is no longer.
double round_time_down(double seconds);

}  // namespace spate::report
