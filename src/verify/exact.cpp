#include "verify/exact.hpp"

#include <cmath>
#include <numbers>

#include "physics/number.hpp"

namespace spate::verify {
namespace {

double depth_in_fan(double still_depth, double x_over_t, double gravity) {
  return std::min(square(positive_part(2 * std::sqrt(gravity * still_depth) - x_over_t)) / (9 * gravity), still_depth);
}

double speed_behind_fan(double still_depth, double depth, double gravity) {
  return 2 * (std::sqrt(gravity * still_depth) - std::sqrt(gravity * depth));
}

double speed_behind_bore(double still_depth, double depth, double gravity) {
  return (depth - still_depth) * std::sqrt(0.5 * gravity * (1 / depth + 1 / still_depth));
}

}  // namespace

double bisect(const std::function<double(double)>& function, double from, double to) {
  const bool rises = function(from) < function(to);
  for (int pass = 0; pass < 100; ++pass) {
    const double middle = 0.5 * (from + to);
    ((function(middle) < 0) == rises ? from : to) = middle;
  }
  return 0.5 * (from + to);
}

Flow dam_break(double upstream_depth, double downstream_depth, double x_over_t, double gravity) {
  const auto at_depth = [&](double depth) {
    return Flow{depth, depth * speed_behind_fan(upstream_depth, depth, gravity)};
  };
  const double in_fan = depth_in_fan(upstream_depth, x_over_t, gravity);
  if (downstream_depth <= 0) return at_depth(in_fan);
  const double middle = bisect(
      [&](double depth) {
        return speed_behind_fan(upstream_depth, depth, gravity) - speed_behind_bore(downstream_depth, depth, gravity);
      },
      downstream_depth, upstream_depth);
  const double bore_speed = at_depth(middle).discharge / (middle - downstream_depth);
  return x_over_t < bore_speed ? at_depth(std::max(in_fan, middle)) : Flow{downstream_depth, 0};
}

double depth_at_step(double upstream_depth, double downstream_depth, double step, double x_over_t, double gravity) {
  // All follows from the depth just below the step.
  const auto discharge = [&](double below) { return below * speed_behind_fan(upstream_depth, below, gravity); };
  const auto head = [&](double below) { return below + square(discharge(below) / below) / (2 * gravity) - step; };
  const auto on_top = [&](double below) { return depth_for_head(discharge(below), head(below), false, gravity); };
  const auto surplus = [&](double below) {
    return discharge(below) / on_top(below) - speed_behind_bore(downstream_depth, on_top(below), gravity);
  };
  const double choked =
      bisect([&](double below) { return head(below) - 1.5 * std::cbrt(square(discharge(below)) / gravity); },
             4 * upstream_depth / 9, upstream_depth);
  const bool drowned = downstream_depth > 0 && surplus(choked) > 0;
  const double below = drowned ? bisect(surplus, choked, (1 - 1e-9) * upstream_depth) : choked;
  if (x_over_t < 0) return std::max(depth_in_fan(upstream_depth, x_over_t, gravity), below);
  // Critical flow goes on as it does at the site of a dam that held 9/4 of its depth.
  if (!drowned) return dam_break(2.25 * on_top(below), downstream_depth, x_over_t, gravity).depth;
  return x_over_t < discharge(below) / (on_top(below) - downstream_depth) ? on_top(below) : downstream_depth;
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
