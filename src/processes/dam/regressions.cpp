#include "processes/dam/regressions.hpp"

namespace spate {
namespace {

constexpr double hour = 3600;

/// MacDonald and Langridge-Monopolis (1984) give the volume that is washed out.
BreachSize macdonald(const BreachInput& input, const DamMeasures& dam) {
  const double outflow = dam.volume * dam.water_depth;
  const double eroded =
      input.fill == Fill::earth ? 0.0261 * std::pow(outflow, 0.769) : 0.00348 * std::pow(outflow, 0.852);
  constexpr double slope = 0.5;
  const double height = dam.breach_height;
  const double per_width = height * (input.crest_width + height * input.face_slopes / 2);
  const double in_sides = square(height) * slope * (input.crest_width + height * input.face_slopes / 3);
  const double duration = 0.0179 * std::pow(eroded, 0.364) * hour;
  if (eroded < in_sides) return {slope * eroded / in_sides * height, slope, duration};
  return {(eroded - in_sides) / per_width + slope * height, slope, duration};
}

BreachSize von_thun(const BreachInput& input, const DamMeasures& dam) {
  const double offset = dam.volume < 1.23e6 ? 6.1 : dam.volume < 6.17e6 ? 18.3 : dam.volume < 1.23e7 ? 42.7 : 54.9;
  const double hours = input.erodibility == Erodibility::low ? 0.02 * dam.water_depth + 0.25 : 0.015 * dam.water_depth;
  return {2.5 * dam.water_depth + offset, input.fill == Fill::core ? 0.5 : 1, hours * hour};
}

BreachSize xu_zhang(const BreachInput& input, const DamMeasures& dam) {
  const auto factor = [&](std::array<double, 3> by_fill, std::array<double, 2> by_mode,
                          std::array<double, 3> by_erodibility) {
    return std::exp(by_fill[static_cast<int>(input.fill)] + by_mode[input.piping ? 1 : 0] +
                    by_erodibility[static_cast<int>(input.erodibility)]);
  };
  const auto powers = [&](double of_height, double of_shape) {
    return std::pow(dam.dam_height / 15, of_height) * std::pow(std::cbrt(dam.volume) / dam.water_depth, of_shape);
  };
  const double mean =
      0.787 * powers(0.133, 0.652) * factor({-0.226, -0.041, 0.026}, {0.149, -0.389}, {0.291, -0.140, -0.391});
  const double top =
      1.062 * powers(0.092, 0.508) * factor({-0.089, 0.061, 0.088}, {0.299, -0.239}, {0.411, -0.062, -0.289});
  const double hours =
      0.304 * powers(0.707, 1.228) * factor({-0.189, -0.327, -0.674}, {-0.579, -0.611}, {-1.205, -0.564, 0.579});
  return {mean * dam.breach_height, std::max(top - mean, 0.0), hours * hour};
}

bool follows_a_regression(const DamInput& dam) {
  return dam.failure == Failure::breach &&
         (dam.breach.method || (dam.type != DamType::gravity && dam.type != DamType::arch));
}

/// Concrete fails as in Brunner's (2014) ranges: half of a gravity dam's monoliths, or all of an arch. On the grid the
/// valley bounds the opening, and for a level pool a trapezoid stands for it.
BreachSize size_by_type(const DamInput& input, const DamMeasures& dam) {
  if (follows_a_regression(input))
    return regression_size(input.breach.method.value_or(BreachMethod::froehlich_2008), input.breach, dam);
  const double valley_width = std::min(dam.section_area / dam.breach_height, dam.crest_length);
  if (input.type == DamType::gravity && input.failure == Failure::breach) return {dam.crest_length / 2, 0, 0.2 * hour};
  if (!input.is_level_pool) return {dam.crest_length, 0, 0};
  return {valley_width, (dam.crest_length - valley_width) / dam.breach_height, 0};
}

}  // namespace

BreachSize regression_size(BreachMethod method, const BreachInput& input, const DamMeasures& dam) {
  const auto by_mode = [&](double overtopping, double piping) { return input.piping ? piping : overtopping; };
  const double height = dam.breach_height;
  const double time_scale = std::sqrt(dam.volume / (dam.gravity * height * height));
  switch (method) {
    case BreachMethod::froehlich_1995:
      return {0.1803 * by_mode(1.4, 1) * std::pow(dam.volume, 0.32) * std::pow(height, 0.19), by_mode(1.4, 0.9),
              0.00254 * std::pow(dam.volume, 0.53) * std::pow(height, -0.9) * hour};
    case BreachMethod::froehlich_2016:
      return {0.23 * by_mode(1.5, 1) * std::cbrt(dam.volume), by_mode(1, 0.6), 60 * time_scale};
    case BreachMethod::macdonald:
      return macdonald(input, dam);
    case BreachMethod::von_thun:
      return von_thun(input, dam);
    case BreachMethod::xu_zhang:
      return xu_zhang(input, dam);
    case BreachMethod::froehlich_2008:
      break;
  }
  return {0.27 * by_mode(1.3, 1) * std::pow(dam.volume, 0.32) * std::pow(height, 0.04), by_mode(1, 0.7),
          63.2 * time_scale};
}

Breach complete_breach(const DamInput& input, double top, double bottom, const DamMeasures& dam) {
  BreachInput given = input.failure == Failure::breach ? input.breach : BreachInput{};
  const double height = top - bottom;
  BreachSize size = size_by_type(input, dam);
  if (given.bottom_width && given.width_factor != 1) {
    size.side_slope = given.side_slope.value_or(size.side_slope);
    size.mean_width = *given.bottom_width + size.side_slope * height;
    given.bottom_width = given.side_slope = std::nullopt;
  }
  size.mean_width *= given.width_factor;
  // The mean width holds: a tall, narrow breach gets steeper sides. None is wider at the top than its dam.
  const double longest = dam.crest_length + dam.hidden_length;
  const double steepened = std::min({size.side_slope, size.mean_width / height, longest / (2 * height)});
  const double side_slope = given.side_slope.value_or(given.bottom_width ? size.side_slope : steepened);
  const double width = std::min(size.mean_width - side_slope * height, longest - 2 * side_slope * height);
  return {.top = top,
          .bottom = bottom,
          .bottom_width = given.bottom_width.value_or(std::max(width, 0.0)),
          .side_slope = side_slope,
          .duration = given.duration_factor * given.duration.value_or(size.duration),
          .grows_as_sine = given.grows_as_sine,
          .starts_as_pipe = given.piping && !input.is_levee(),
          .pipe_level = given.pipe_level.value_or(bottom),
          .weir_coefficient = given.weir_coefficient.value_or(broad_crest_coefficient)};
}

Words estimated_keys(const BreachInput& input) {
  Words keys;
  if (!input.bottom_width) keys.emplace_back("bottom_width");
  if (!input.side_slope) keys.emplace_back("side_slope");
  if (!input.duration) keys.emplace_back("duration");
  return keys;
}

std::pair<std::string, std::string> source_of_estimates(const DamInput& dam) {
  if (!follows_a_regression(dam)) {
    const std::string& type = dam_type_names[static_cast<int>(dam.type)];
    return {type, fmt::format("the guidance for {} dams", type)};
  }
  const Words sources{"Froehlich 2008",
                      "Froehlich 1995",
                      "Froehlich 2016",
                      "MacDonald and Langridge-Monopolis 1984",
                      "Von Thun and Gillette 1990",
                      "Xu and Zhang 2009"};
  const auto method = static_cast<int>(dam.breach.method.value_or(BreachMethod::froehlich_2008));
  return {breach_method_names[method], sources[method]};
}

std::vector<PeakEstimate> regression_peaks(const BreachInput& input, const DamMeasures& dam) {
  const double depth = dam.water_depth;
  const double height = dam.breach_height;
  const double thickness = input.crest_width + input.face_slopes * height / 2;
  return {{"froehlich_1995", 0.607 * std::pow(dam.volume, 0.295) * std::pow(depth, 1.24)},
          {"froehlich_2016", 0.0175 * (input.piping ? 1 : 1.85) * std::max(1.0, std::pow(height / 6.1, 0.125)) *
                                 std::sqrt(dam.gravity * dam.volume * depth * height * height / thickness)},
          {"macdonald_1984", 1.154 * std::pow(dam.volume * depth, 0.412)},
          {"reclamation_1982_envelope", 19.1 * std::pow(depth, 1.85)},
          {"costa_1985_envelope", 2.634 * std::pow(dam.volume * dam.dam_height, 0.44)}};
}

}  // namespace spate
