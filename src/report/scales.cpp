#include "report/scales.hpp"

#include <fmt/ranges.h>

#include <cmath>

namespace spate::report {
namespace {

using Ramp = std::array<geo::Colour, 4>;  ///< from the mildest to the worst
constexpr Ramp heat{{{250, 230, 80}, {240, 128, 60}, {170, 35, 130}, {25, 10, 110}}};
constexpr Ramp water{{{190, 228, 250}, {90, 170, 225}, {20, 95, 175}, {8, 30, 85}}};
constexpr Ramp pace{{{235, 235, 90}, {80, 185, 115}, {40, 115, 140}, {65, 10, 85}}};

Scale make_scale(std::string title, std::string unit, std::vector<double> bounds, Ramp ramp,
                 bool first_is_worst = false) {
  if (first_is_worst) std::ranges::reverse(ramp);
  Scale scale{std::move(title), std::move(unit), std::move(bounds), {}};
  for (std::size_t index = 0; index < scale.lower_bounds.size(); ++index) {
    const double place =
        2.999 * static_cast<double>(index) / std::max(static_cast<double>(scale.lower_bounds.size()) - 1, 1.0);
    const auto before = static_cast<std::size_t>(place);
    scale.colours.push_back(geo::blend(ramp[before], ramp[before + 1], place - std::floor(place)));
  }
  return scale;
}

std::vector<double> even_bounds(double first, double largest) {
  const double step = largest > first ? round_down((largest - first) / 3.5) : 1;
  std::vector<double> bounds{std::floor(first / step) * step};
  while (bounds.back() + step < largest) bounds.push_back(bounds.front() + static_cast<double>(bounds.size()) * step);
  return bounds;
}

std::vector<double> depth_bounds(double arrival_depth) {
  const double factor = std::min(10 * round_down(arrival_depth), 1.0);  // smaller for a flume
  std::vector<double> bounds{arrival_depth};
  for (const double bound : {0.5, 1.0, 2.0, 5.0, 10.0, 20.0}) {
    if (factor * bound > arrival_depth) bounds.push_back(factor * bound);
  }
  return bounds;
}

}  // namespace

int Scale::class_of(double value) const {
  // The maps hold floats, and one that stands for a bound must reach it.
  return static_cast<int>(
             std::ranges::count_if(lower_bounds, [&](double bound) { return value >= static_cast<float>(bound); })) -
         1;
}

std::string Scale::label(std::size_t index) const {
  if (unit == "class") return fmt::format("H{:g}", lower_bounds[index]);
  return index + 1 < lower_bounds.size() ? fmt::format("{:g} to {:g}", lower_bounds[index], lower_bounds[index + 1])
                                         : fmt::format("{:g} or more", lower_bounds[index]);
}

Scale scale_for(Quantity map, double arrival_depth, double largest) {
  const QuantityKind& kind = kind_of(map);
  if (map == quantity::max_total_depth)
    return make_scale("Maximum total depth D", "m", depth_bounds(arrival_depth), heat);
  if (map == quantity::max_depth) return make_scale("Maximum depth", "m", depth_bounds(arrival_depth), water);
  if (map == quantity::max_speed) return make_scale("Maximum speed", "m/s", {0, 0.5, 1, 2, 4, 8, 16}, pace);
  if (map == quantity::hazard_aidr) return make_scale("AIDR hazard class", "class", {1, 2, 3, 4, 5, 6}, heat);
  if (map == quantity::hazard_defra) return make_scale("Defra hazard rating", "", {0, 0.75, 1.25, 2}, heat);
  if (map == quantity::arrival_time || map == quantity::wave_arrival_time) {
    // The first minutes matter most.
    std::vector<double> bounds{0};
    const double unit = largest >= 900 ? 60 : 1;
    for (double bound = round_down(std::max(largest / unit, 1e-3) * 0.75); bounds.size() < 7;
         bound = round_down(bound * 0.6))
      bounds.insert(bounds.begin() + 1, unit * bound);
    return make_scale(map == quantity::arrival_time ? "Arrival time" : "Arrival time of the wave", "s", bounds, pace,
                      true);
  }
  return make_scale(kind.description, kind.unit == std::string("1") ? "" : kind.unit, even_bounds(0, largest), pace,
                    map == quantity::time_step_limit);
}

Scale share_scale() { return make_scale("Share of the members that flood", "", {0, 0.25, 0.5, 0.75, 0.999}, water); }

std::string hex_of(geo::Colour colour) { return fmt::format("#{:02x}", fmt::join(colour, "")); }

std::string qgis_style(const Scale& scale) {
  // An item of a discrete ramp colours the values up to and including its own.
  const auto just_below = [](double bound) { return std::nextafter(static_cast<float>(bound), -INFINITY); };
  std::string items = fmt::format("        <item value=\"{}\" color=\"#ffffff\" alpha=\"0\" label=\"below {:g}\"/>\n",
                                  double{just_below(scale.lower_bounds[0])}, scale.lower_bounds[0]);
  for (std::size_t index = 0; index < scale.colours.size(); ++index) {
    items +=
        fmt::format("        <item value=\"{}\" color=\"{}\" alpha=\"255\" label=\"{} {}\"/>\n",
                    index + 1 < scale.colours.size() ? double{just_below(scale.lower_bounds[index + 1])} : INFINITY,
                    hex_of(scale.colours[index]), scale.label(index), scale.unit == "class" ? "" : scale.unit);
  }
  return fmt::format(R"(<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.85" alphaBand="-1">
      <rastershader><colorrampshader colorRampType="DISCRETE" classificationMode="1" clip="0">
{}      </colorrampshader></rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
)",
                     items);
}

}  // namespace spate::report
