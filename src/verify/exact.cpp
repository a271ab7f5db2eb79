#include "verify/exact.hpp"

#include <cmath>
#include <numbers>

#include "physics/number.hpp"

namespace spate::verify {

double bisect(const std::function<double(double)>& function, double from, double to) {
  const bool rises = function(from) < function(to);
  for (int pass = 0; pass < 100; ++pass) {
    const double middle = 0.5 * (from + to);
    ((function(middle) < 0) == rises ? from : to) = middle;
  }
  return 0.5 * (from + to);
}

double dam_break_depth(double upstream_depth, double downstream_depth, double x_over_t, double gravity) {
  const double celerity = std::sqrt(gravity * upstream_depth);
  const double in_fan = std::min(square(positive_part(2 * celerity - x_over_t)) / (9 * gravity), upstream_depth);
  if (downstream_depth <= 0) return in_fan;

  const auto speed_behind_fan = [&](double depth) { return 2 * (celerity - std::sqrt(gravity * depth)); };
  const auto speed_behind_bore = [&](double depth) {
    return (depth - downstream_depth) * std::sqrt(0.5 * gravity * (1 / depth + 1 / downstream_depth));
  };
  const double middle = bisect([&](double depth) { return speed_behind_fan(depth) - speed_behind_bore(depth); },
                               downstream_depth, upstream_depth);
  const double bore_speed = middle * speed_behind_fan(middle) / (middle - downstream_depth);
  return x_over_t < bore_speed ? std::max(in_fan, middle) : downstream_depth;
}

double depth_for_head(double discharge, double head, bool supercritical, double gravity) {
  const double critical = std::cbrt(square(discharge) / gravity);
  if (head <= 1.5 * critical) return critical;
  const auto excess = [&](double depth) { return depth + square(discharge / depth) / (2 * gravity) - head; };
  return bisect(excess, critical, supercritical ? 1e-6 * critical : head);
}

double Basin::bed(Point at) const { return centre_depth * (dot(at, at) / square(radius) - 1); }

double Basin::planar_period() const { return 2 * std::numbers::pi * radius / std::sqrt(2 * gravity * centre_depth); }

Basin::Water Basin::planar(Point at, double time, double offset) const {
  const double frequency = 2 * std::numbers::pi / planar_period();
  const double sine = std::sin(frequency * time);
  const double cosine = std::cos(frequency * time);
  return {2 * offset * centre_depth / square(radius) * (at.x * cosine - at.y * sine - offset / 2),
          -offset * frequency * Point{sine, cosine}};
}

double Basin::curved_period() const { return planar_period() / 2; }

Basin::Water Basin::curved(Point at, double time, double rise) const {
  const double frequency = 2 * std::numbers::pi / curved_period();
  const double amplitude =
      (square(centre_depth + rise) - square(centre_depth)) / (square(centre_depth + rise) + square(centre_depth));
  const double phase = 1 - amplitude * std::cos(frequency * time);
  const double stretch = std::sqrt(1 - square(amplitude)) / phase;
  return {centre_depth * (stretch - 1 - dot(at, at) / square(radius) * (square(stretch) - 1)),
          0.5 * frequency * amplitude * std::sin(frequency * time) / phase * at};
}

}  // namespace spate::verify
