// The optional maps that hold the largest value of some formula. A new one is one more entry here.
#pragma once

#include "physics/hazard.hpp"
#include "step/field_spec.hpp"

namespace spate {

/// Wet cells at the end of a step.
template <Number Real>
struct CellFlow {
  Real depth, speed, speed_squared, signal_speed_squared, concentration;
};

/// Calls `visit(name in a checkpoint, output, formula)` for each.
template <class Visit>
SPATE_HOST_DEVICE constexpr void for_each_peak_map(const Visit& visit) {
  visit("max_discharge_squared", Output{"max_unit_discharge", "maximum discharge per unit width", "m2/s", Shown::root},
        [](const auto& cell) SPATE_INLINE { return square(cell.depth) * cell.speed_squared; });
  visit("max_concentration", Output{"max_concentration", "maximum concentration", "1"},
        [](const auto& cell) SPATE_INLINE { return cell.concentration; });
  visit("max_aidr_class", Output{"hazard_aidr", "highest AIDR hazard class, 1 to 6", "1"},
        [](const auto& cell) SPATE_INLINE { return aidr_class(cell.depth, cell.speed); });
  visit("max_defra_rating", Output{"hazard_defra", "highest Defra hazard rating", "1"},
        [](const auto& cell) SPATE_INLINE { return defra_rating(cell.depth, cell.speed); });
  visit("max_signal_speed_squared",
        Output{"time_step_limit", "shortest time step that the cell asked for", "s", Shown::time_step},
        [](const auto& cell) SPATE_INLINE { return cell.signal_speed_squared; });
}

inline constexpr int peak_map_count = [] {
  int count = 0;
  for_each_peak_map([&](const auto&... /*entry*/) { ++count; });
  return count;
}();

}  // namespace spate
