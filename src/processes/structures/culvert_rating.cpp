#include "processes/structures/culvert_rating.hpp"

#include <map>

#include "core/series.hpp"

namespace spate {
namespace {

constexpr double intensity_factor = 1.811;  // from SI to the units that the constants were fitted in
constexpr double unsubmerged_up_to = 3.5, submerged_from = 4;

/// Of a barrel that is one wide and one high, and filled to a share of that.
struct UnitSection {
  double area, top_width, angle;

  UnitSection(bool is_box, double share) : angle(is_box ? 0 : std::acos(1 - 2 * share)) {
    area = is_box ? share : (angle - std::sin(2 * angle) / 2) / 4;
    top_width = is_box ? 1 : std::sin(angle);
  }
};

/// In barrel heights, for the intensity X = 1.811 Q / (A sqrt(D)).
struct CriticalFlow {
  double intensity, depth, energy;
};

CriticalFlow critical_flow(bool is_box, double intensity, double gravity) {
  const double discharge = intensity / intensity_factor * UnitSection(is_box, 1).area;
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 30; ++halving) {
    const UnitSection wet(is_box, (low + high) / 2);
    (square(discharge) * wet.top_width > gravity * std::pow(wet.area, 3) ? low : high) = (low + high) / 2;
  }
  return {intensity, high, high + square(discharge / UnitSection(is_box, high).area) / (2 * gravity)};
}

/// From a trickle to a head of thousands of heights. It is the same for all barrels of a shape.
const std::vector<CriticalFlow>& critical_flows(bool is_box, double gravity) {
  thread_local std::map<std::pair<bool, double>, std::vector<CriticalFlow>> known;
  std::vector<CriticalFlow>& flows = known[{is_box, gravity}];
  if (!flows.empty()) return flows;
  for (int step = -56; step <= 0; ++step)
    flows.push_back(critical_flow(is_box, unsubmerged_up_to * std::pow(1.125, step), gravity));
  for (int step = 0; step <= 24; ++step)
    flows.push_back(critical_flow(is_box, submerged_from * std::pow(1.2, step), gravity));
  return flows;
}

class BarrelFlow {
 public:
  BarrelFlow(const Barrel& barrel, double gravity) : barrel_(barrel), gravity_(gravity) {
    for (int step = 0; step <= part_steps; ++step)
      part_full_[step] = step == 0 ? 0 : conveyance(1.0 * step / part_steps, false);
  }

  /// Q over the root of the loss of head, at a depth in barrel heights.
  [[nodiscard]] double conveyance_at(double depth) const {
    const double place = std::clamp(depth, 0.0, 1.0) * part_steps;
    const int first = std::min(static_cast<int>(place), part_steps - 1);
    return std::lerp(part_full_[first], part_full_[first + 1], place - first);
  }
  [[nodiscard]] double when_full() const { return full_; }

  /// The equation for outlet control is for a barrel that is nearly full, and fades out below that.
  static double full_share(double head) { return ramp(head, CulvertRating::full_head - 0.2, CulvertRating::full_head); }

  /// The squared discharge, by the head over the higher invert, with no tailwater.
  [[nodiscard]] Series free_flow(double drop) const {
    Series curve{{0, 0}};
    const double rise = positive_part(-drop) / barrel_.height;
    for (const CriticalFlow& flow : critical_flows(barrel_.inlet.is_box, gravity_)) {
      const double discharge = flow.intensity / intensity_factor * barrel_.area() * std::sqrt(barrel_.height);
      const double at_inlet = inlet_head(flow, drop / barrel_.length);
      const double head = std::max(at_inlet, outlet_head(flow, discharge, drop / barrel_.height, at_inlet)) - rise;
      curve.push_back({std::max(head, curve.back().time + 1e-9), square(discharge)});
    }
    return curve;
  }

 private:
  static constexpr int part_steps = 24;

  [[nodiscard]] double conveyance(double share, bool wets_roof) const {
    const UnitSection wet(barrel_.inlet.is_box, share);
    const double area = wet.area * barrel_.width * barrel_.height;
    const double perimeter = barrel_.inlet.is_box ? barrel_.width * (wets_roof ? 2 : 1) + 2 * share * barrel_.height
                                                  : wet.angle * barrel_.height;
    const double friction =
        2 * gravity_ * square(barrel_.manning) * barrel_.length * std::pow(perimeter / area, 4.0 / 3);
    return area * std::sqrt(2 * gravity_ / (1 + barrel_.inlet.entrance_loss + friction));
  }

  /// The slope's term fades out with the flow.
  [[nodiscard]] double inlet_head(const CriticalFlow& flow, double slope) const {
    const CulvertInlet& inlet = barrel_.inlet;
    const double head = flow.intensity <= unsubmerged_up_to ? flow.energy + inlet.k * std::pow(flow.intensity, inlet.m)
                                                            : inlet.c * square(flow.intensity) + inlet.y;
    return head + inlet.slope_factor * std::clamp(slope, -0.45, 0.45) * std::min(4 * head, 1.0);
  }

  /// Part full, the water leaves at the critical depth, and the section is that midway.
  [[nodiscard]] double outlet_head(const CriticalFlow& flow, double discharge, double drop, double at_inlet) const {
    const auto loss = [&](double with) { return square(discharge / with) / barrel_.height; };
    const double if_full = (flow.depth + 1) / 2 + loss(full_) - drop;
    const double share = full_share(if_full - positive_part(-drop));
    if (share == 1) return if_full;
    const auto part_full = [&](double depth) { return flow.depth + loss(conveyance_at(depth)) - drop; };
    double low = (flow.depth + at_inlet) / 2;
    double high = 1;
    for (int halving = 0; halving < 12 && part_full(low) > at_inlet; ++halving) {
      const double depth = (low + high) / 2;
      (part_full(depth) + flow.depth > 2 * depth ? low : high) = depth;
    }
    return std::lerp(part_full(low), if_full, share);
  }

  const Barrel& barrel_;
  double gravity_;
  double full_ = conveyance(1, true);
  std::array<double, part_steps + 1> part_full_{};
};

}  // namespace

CulvertRating rating_of(const Barrel& barrel, double gravity) {
  const BarrelFlow flow(barrel, gravity);
  CulvertRating rating{};
  for (const int from : {0, 1}) {
    const Series curve = flow.free_flow(from == 0 ? barrel.drop : -barrel.drop);
    for (int step = 1; step <= CulvertRating::free_steps; ++step) {
      const double head = step / std::max(1.0 * (CulvertRating::free_steps - step), 0.05);
      rating.free[from][step] = static_cast<float>(barrel.count * std::sqrt(extrapolated(view(curve), head) / head));
    }
  }
  for (int step = 1; step <= CulvertRating::drowned_steps; ++step) {
    const double head = CulvertRating::full_head * step / CulvertRating::drowned_steps;
    rating.drowned[step] = static_cast<float>(
        barrel.count * std::lerp(flow.conveyance_at(0.9 * head), flow.when_full(), BarrelFlow::full_share(head)));
  }
  return rating;
}

}  // namespace spate
