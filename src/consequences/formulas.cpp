#include "consequences/formulas.hpp"

#include <numbers>

namespace spate {

Warning warning_class(double seconds) {
  return seconds < 15 * 60 ? Warning::none : seconds <= 60 * 60 ? Warning::some : Warning::adequate;
}

// Graham gives no threshold for high severity: this is where Reclamation's (2015) begins.
Severity severity_of(const Blow& blow, Warning warning) {
  if (blow.unit_discharge >= 15 && warning == Warning::none) return Severity::high;
  return blow.depth >= 3.05 || blow.unit_discharge >= 4.6 ? Severity::medium : Severity::low;
}

Estimate graham_rate(Severity severity, Warning warning, bool is_understood) {
  if (severity == Severity::high) return {0.3, 0.75, 1};
  // No warning; some, vague and precise; adequate, vague and precise.
  constexpr std::array<Estimate, 5> medium{
      {{0.03, 0.15, 0.35}, {0.01, 0.04, 0.08}, {0.005, 0.02, 0.04}, {0.005, 0.03, 0.06}, {0.002, 0.01, 0.02}}};
  constexpr std::array<Estimate, 5> low{
      {{0, 0.01, 0.02}, {0, 0.007, 0.015}, {0, 0.002, 0.004}, {0, 0.0003, 0.0006}, {0, 0.0002, 0.0004}}};
  const int row = warning == Warning::none ? 0 : 2 * static_cast<int>(warning) - (is_understood ? 0 : 1);
  return (severity == Severity::medium ? medium : low)[row];
}

double jonkman_rate(const Blow& blow, double rise, bool modern_buildings) {
  const auto log_normal = [&](double mean, double deviation) {
    return std::erfc((mean - std::log(blow.depth)) / deviation / std::numbers::sqrt2) / 2;
  };
  if (blow.unit_discharge >= 7 && blow.speed >= 2) return 1;
  if (blow.depth >= 2.1 && rise >= 0.5 / 3600)
    return modern_buildings ? log_normal(1.68, 0.37) : log_normal(1.46, 0.28);
  return log_normal(7.60, 2.75);
}

BuildingState building_state(const Blow& blow, Construction construction) {
  const bool is_loose = construction == Construction::unanchored_timber;
  if (construction == Construction::masonry && blow.speed < 2) return BuildingState::flooded;
  if (blow.unit_discharge >= (is_loose ? 3 : 7)) return BuildingState::collapsed;
  return blow.unit_discharge >= (is_loose ? 2 : 3) ? BuildingState::damaged : BuildingState::flooded;
}

Series regional_damage_curve(std::size_t region) {
  using Row = std::array<double, 9>;
  constexpr Row depths{0, 0.5, 1, 1.5, 2, 3, 4, 5, 6};
  constexpr std::array<Row, 6> shares{{{0, 0.25, 0.40, 0.50, 0.60, 0.75, 0.85, 0.95, 1},
                                       {0.20, 0.44, 0.58, 0.68, 0.78, 0.85, 0.92, 0.96, 1},
                                       {0, 0.49, 0.71, 0.84, 0.95, 0.98, 1, 1, 1},
                                       {0, 0.33, 0.49, 0.62, 0.72, 0.87, 0.93, 0.98, 1},
                                       {0, 0.22, 0.38, 0.53, 0.64, 0.82, 0.90, 0.96, 1},
                                       {0, 0.48, 0.64, 0.71, 0.79, 0.93, 0.97, 0.98, 1}}};
  Series curve;
  for (std::size_t index = 0; index < depths.size(); ++index)
    curve.push_back({depths[index], shares.at(region)[index]});
  return curve;
}

}  // namespace spate
