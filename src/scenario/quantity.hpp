// What can be read from a simulation, by name. The list follows from the registry of fields.
#pragma once

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "step/fields.hpp"

namespace spate {

using Quantity = std::string_view;

/// Those that the code asks for by name.
namespace quantity {

inline constexpr Quantity bed = "bed", depth = "depth", discharge_x = "discharge_x", discharge_y = "discharge_y",
                          concentration = "concentration", refinement_level = "refinement_level";
inline constexpr Quantity max_total_depth = "max_total_depth", max_depth = "max_depth", max_level = "max_level",
                          max_speed = "max_speed", arrival_time = "arrival_time",
                          wave_arrival_time = "wave_arrival_time";
inline constexpr Quantity duration = "duration", time_of_max_depth = "time_of_max_depth",
                          max_concentration = "max_concentration", hazard_aidr = "hazard_aidr",
                          hazard_defra = "hazard_defra", time_step_limit = "time_step_limit",
                          max_unit_discharge = "max_unit_discharge";

}  // namespace quantity

inline constexpr std::array maps_for_consequences{quantity::max_unit_discharge, quantity::hazard_aidr,
                                                  quantity::time_of_max_depth};

struct QuantityKind : Output {
  std::string_view field;  ///< that it is made from
  const char* needed_for;  ///< as for that
  bool is_map;

  [[nodiscard]] bool is_optional() const { return needed_for != nullptr; }
};

inline const std::vector<QuantityKind> quantity_kinds = [] {
  std::vector<QuantityKind> kinds;
  for_each_field([&](const FieldSpec& spec) {
    if (spec.output.name != nullptr)
      kinds.push_back({spec.output, spec.name, spec.needed_for, spec.is(FieldSpec::gathered)});
  });
  kinds.push_back({{"max_level", "maximum water level", "m", Shown::highest_level}, "bed", nullptr, true});
  kinds.push_back(
      {{"refinement_level", "level of refinement; 0 is the coarsest", "1", Shown::zero}, "bed", "adaptivity", false});
  return kinds;
}();

inline const std::vector<QuantityKind> map_kinds = [] {
  std::vector<QuantityKind> kinds = quantity_kinds;
  std::erase_if(kinds, [](const QuantityKind& kind) { return !kind.is_map; });
  return kinds;
}();

inline const QuantityKind& kind_of(Quantity name) {
  const auto kind = std::ranges::find_if(quantity_kinds, [&](const QuantityKind& each) { return each.name == name; });
  if (kind == quantity_kinds.end()) throw std::logic_error("An unknown quantity was asked for.");
  return *kind;
}

}  // namespace spate
