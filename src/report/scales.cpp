#include "report/scales.hpp"

#include <cmath>

#include "core/round_numbers.hpp"
#include "core/text.hpp"

namespace spate::report {
namespace {

using Ramp = std::array<geo::Colour, 4>;  ///< from the mildest to the worst
constexpr Ramp heat{{{250, 230, 80}, {240, 128, 60}, {170, 35, 130}, {25, 10, 110}}};
constexpr Ramp water{{{190, 228, 250}, {90, 170, 225}, {20, 95, 175}, {8, 30, 85}}};
constexpr Ramp pace{{{235, 235, 90}, {80, 185, 115}, {40, 115, 140}, {65, 10, 85}}};

/// The bounds are in the unit.
Scale make_scale(std::string title, Unit unit, std::vector<double> bounds, Ramp ramp, bool first_is_worst = false) {
  if (first_is_worst) std::ranges::reverse(ramp);
  Scale scale{std::move(title), std::move(unit), std::move(bounds)};
  for (std::size_t index = 0; index < scale.lower_bounds.size(); ++index) {
    scale.lower_bounds[index] *= scale.unit.size;
    const double place =
        2.999 * static_cast<double>(index) / std::max(static_cast<double>(scale.lower_bounds.size()) - 1, 1.0);
    const auto before = static_cast<std::size_t>(place);
    scale.colours.push_back(geo::blend(ramp[before], ramp[before + 1], place - std::floor(place)));
  }
  return scale;
}

std::vector<double> even_bounds(double first, double largest) {
  const double step = largest - first > 1e-5 * std::abs(largest) ? round_down((largest - first) / 3.5) : 1;
  std::vector<double> bounds{std::floor(first / step) * step};
  while (bounds.back() + step < largest) bounds.push_back(bounds.front() + static_cast<double>(bounds.size()) * step);
  return bounds;
}

std::vector<double> depth_bounds(double arrival_depth, const Units& units) {
  const double factor = std::min(10 * round_down(arrival_depth), 1.0);  // smaller for a flume
  std::vector<double> bounds{arrival_depth / units.length.size};
  for (const double bound :
       units.us ? std::vector{2.0, 4.0, 6.0, 15.0, 30.0, 60.0} : std::vector{0.5, 1.0, 2.0, 5.0, 10.0, 20.0}) {
    if (factor * bound > bounds[0]) bounds.push_back(factor * bound);
  }
  return bounds;
}

/// The first minutes matter most.
std::vector<double> time_bounds(double largest) {
  std::vector<double> bounds{0};
  for (double bound = round_time_down(std::max(largest, 1e-3) * 0.75); bounds.size() < 7;
       bound = round_time_down(bound * 0.6))
    bounds.insert(bounds.begin() + 1, bound);
  return bounds;
}

}  // namespace

double round_time_down(double seconds) {
  if (seconds < 30) return round_down(seconds);
  double found = 30;
  for (const double minutes : {1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 1080, 1440, 2160})
    found = 60 * minutes <= seconds ? 60 * minutes : found;
  return seconds >= 2 * 86'400 ? 86'400 * std::floor(seconds / 86'400) : found;
}

int Scale::class_of(double value) const {
  // The maps hold floats, and one that stands for a bound must reach it.
  return static_cast<int>(
             std::ranges::count_if(lower_bounds, [&](double bound) { return value >= static_cast<float>(bound); })) -
         1;
}

std::string Scale::label(std::size_t index) const {
  if (!names.empty()) return names[index];
  const auto bound = [&](std::size_t place) {
    return is_of_times() ? duration(lower_bounds[place])
                         : unit.number(lower_bounds[place], std::abs(lower_bounds[place]) < 1 ? 2 : 6);
  };
  return bound(index) + (index + 1 < lower_bounds.size() ? " to " + bound(index + 1) : " or more");
}

bool needs_range(Quantity map) {
  return map != quantity::max_total_depth && map != quantity::max_depth && map != quantity::max_speed &&
         map != quantity::max_unit_discharge && map != quantity::hazard_aidr && map != quantity::hazard_defra;
}

Scale scale_for(Quantity map, double arrival_depth, ValueRange range, const Units& units) {
  const QuantityKind& kind = kind_of(map);
  if (map == quantity::max_total_depth)
    return make_scale("Maximum total depth D", units.length, depth_bounds(arrival_depth, units), heat);
  if (map == quantity::max_depth)
    return make_scale("Maximum depth", units.length, depth_bounds(arrival_depth, units), water);
  if (map == quantity::max_level)
    return make_scale("Highest water level", units.length,
                      even_bounds(range.least / units.length.size, range.most / units.length.size), pace);
  if (map == quantity::max_speed)
    return make_scale(
        "Maximum speed", units.speed,
        units.us ? std::vector<double>{0, 2, 4, 6, 12, 25, 50} : std::vector<double>{0, 0.5, 1, 2, 4, 8, 16}, pace);
  if (map == quantity::max_unit_discharge)
    return make_scale(
        "Maximum depth times speed", units.unit_discharge,
        units.us ? std::vector<double>{0, 3, 6, 10, 30, 75, 160} : std::vector<double>{0, 0.3, 0.6, 1, 3, 7, 15}, heat);
  if (map == quantity::hazard_defra) return make_scale("Defra hazard rating", {}, {0, 0.75, 1.25, 2}, heat);
  if (map == quantity::hazard_aidr) {
    Scale scale = make_scale("AIDR hazard class", {}, {1, 2, 3, 4, 5, 6}, heat);
    scale.names = {"H1", "H2", "H3", "H4", "H5", "H6"};
    return scale;
  }
  if (map == quantity::arrival_time || map == quantity::wave_arrival_time)
    return make_scale(map == quantity::arrival_time ? "Arrival time" : "Arrival time of the wave", {"s"},
                      time_bounds(range.most), pace, true);
  if (map == quantity::duration || map == quantity::time_of_max_depth)
    return make_scale(kind.description, {"s"}, time_bounds(range.most), pace);
  return make_scale(kind.description, {kind.unit == std::string("1") ? "" : kind.unit}, even_bounds(0, range.most),
                    pace, map == quantity::time_step_limit);
}

Scale share_scale(std::string title) {
  return make_scale(std::move(title), {"%", 0.01}, {0, 10, 25, 50, 75, 90}, water);
}

Scale increment_scale(const Units& units) {
  return make_scale(
      "Depth that the failure adds", units.length,
      units.us ? std::vector<double>{0.1, 1, 2, 5, 10, 20, 40} : std::vector<double>{0.03, 0.3, 0.6, 1, 2, 5, 10},
      heat);
}

Scale flooded_land_scale() {
  return {"Flooded land", {}, {0, 1}, {water[0], heat[1]}, {"Under water at the start", "Flooded land"}};
}

}  // namespace spate::report
