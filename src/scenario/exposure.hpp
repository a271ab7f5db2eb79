// The keys of [exposure]: who and what is in the flood's way.
#pragma once

#include <array>

#include "io/inputs.hpp"

namespace spate {

class Table;

enum class Warning : std::uint8_t { none, some, adequate };
inline const std::vector<std::string> warning_names{"none", "some", "adequate"};

enum class Construction : std::uint8_t { masonry, timber, unanchored_timber };
inline const std::vector<std::string> construction_names{"masonry", "timber", "unanchored_timber"};

inline const std::vector<std::string> damage_region_names{"europe", "north_america", "south_america",
                                                          "asia",   "africa",        "oceania"};

struct ExposureInput {
  std::optional<ShapeInput> population, buildings, roads, places;
  std::string population_field, value_field, occupants_field;  ///< empty for the usual names
  std::optional<double> density_area;  ///< m2 that the population's values are for; 0 for counts

  Warning warning = Warning::none;
  std::optional<double> warning_time;  ///< in place of that
  bool is_understood = false;          ///< precisely
  std::array<double, 3> evacuated{};   ///< the least, the likely and the largest share

  Construction construction = Construction::masonry;
  std::size_t damage_region = 0;
  Series damage_curve;  ///< the user's, in place of the region's
  std::optional<double> building_value;
};

/// Nothing if there is no such table.
std::optional<ExposureInput> read_exposure(Table& root);

}  // namespace spate
