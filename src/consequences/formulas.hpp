// What a flood does to people, buildings and roads, by published rules.
#pragma once

#include "scenario/exposure.hpp"

namespace spate {

/// The worst that a place met. Each is its own maximum.
struct Blow {
  double depth = 0, speed = 0, unit_discharge = 0;
};

struct Estimate {
  double low = 0, best = 0, high = 0;

  void add(double people, const Estimate& rate) {
    low += people * rate.low;
    best += people * rate.best;
    high += people * rate.high;
  }
};

/// By the time from the warning to the water's arrival.
Warning warning_class(double seconds);

enum class Severity : std::uint8_t { low, medium, high };
Severity severity_of(const Blow& blow, Warning warning);

/// The share who die of those who are there before any warning (Graham 1999, table 7).
Estimate graham_rate(Severity severity, Warning warning, bool is_understood);

/// The share who die of those who stay (Jonkman 2007). `rise` is in m/s.
double jonkman_rate(const Blow& blow, double rise, bool modern_buildings);

enum class BuildingState : std::uint8_t { flooded, damaged, collapsed };
inline const std::vector<std::string> building_state_names{"flooded", "damaged", "collapsed"};

/// Clausen and Clark (1990), and for timber Karvonen et al. (2000).
BuildingState building_state(const Blow& blow, Construction construction);

/// The share of a home's value by the depth (Huizinga et al. 2017), for one of `damage_region_names`.
Series regional_damage_curve(std::size_t region);

/// m, for cars (Pregnolato et al. 2017).
inline constexpr double road_closing_depth = 0.3;

}  // namespace spate
