// Numbers as readers see them, in SI or US units.
#pragma once

#include <string>

namespace spate::report {

struct Unit {
  std::string name;
  double size = 1;  ///< in SI units

  /// Without its name. NaN gives a dash.
  [[nodiscard]] std::string number(double value, int digits = 3) const;
  [[nodiscard]] std::string amount(double value, int digits = 3) const;
  /// Such as "Depth, ft".
  [[nodiscard]] std::string title(const std::string& quantity) const {
    return name.empty() ? quantity : quantity + ", " + name;
  }
};

struct Units {
  explicit Units(bool in_us_units = false);

  // Each suits a value of this size.
  [[nodiscard]] Unit area_unit(double square_metres) const;
  [[nodiscard]] Unit volume_unit(double cubic_metres) const;
  [[nodiscard]] Unit distance_unit(double metres) const;

  [[nodiscard]] std::string area(double value) const { return area_unit(value).amount(value); }
  [[nodiscard]] std::string volume(double value) const { return volume_unit(value).amount(value); }
  [[nodiscard]] std::string distance(double value) const { return distance_unit(value).amount(value); }
  /// To a tenth.
  [[nodiscard]] std::string level(double value) const;

  bool us;
  Unit length, speed, discharge, unit_discharge, rain;
};

Unit time_unit(double seconds);

/// Rounded down, since an earlier time is the safe one.
std::string duration(double seconds);

/// Of people or buildings: a whole number of at most three digits that count, or "under 1".
std::string head_count(double value);

}  // namespace spate::report
