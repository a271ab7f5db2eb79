#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

/// A steady flow whose depth is chosen, and whose bed is made to suit it (MacDonald et al. 1997).
struct Channel {
  std::function<double(double)> depth;
  double discharge, start, end, cell_size;
  Regime regime;
  double roughness;
  bool darcy = false;
  double viscosity = 0;  ///< with a second-order law
  double gravity = 9.81;
  double jump = never;  ///< where the depth is not smooth

  /// From the steady momentum equation, divided by g h.
  [[nodiscard]] double bed_slope(double x) const {
    const double span = 1e-4 * (end - start);
    const double at = std::abs(x - jump) < 2 * span ? jump + std::copysign(2 * span, x - jump) : x;
    const double h = depth(at);
    const double rise = (depth(at + span) - depth(at - span)) / (2 * span);
    const double bend = (depth(at + span) - 2 * h + depth(at - span)) / square(span);
    const double speed = discharge / h;
    const double drag = darcy ? roughness / 8 : gravity * square(roughness) / std::cbrt(h);
    const double friction = drag * square(speed) / (viscosity > 0 ? square(1 + drag * discharge / (3 * viscosity)) : 1);
    return ((square(speed) - gravity * h) * rise - friction + 4 * viscosity * speed * (square(rise) / h - bend)) /
           (gravity * h);
  }

  [[nodiscard]] Model dry_model(const Numerics& numerics) const {
    Model model = flat_model({start, 0}, std::llround((end - start) / cell_size), 1, cell_size, numerics);
    std::vector<double> bed(model.grid.columns);
    constexpr int pieces = 16;
    for (std::size_t cell = 1; cell < bed.size(); ++cell) {
      bed[cell] = bed[cell - 1];
      for (int piece = 0; piece < pieces; ++piece)
        bed[cell] += bed_slope(start + (static_cast<double>(cell) - 0.5 + (piece + 0.5) / pieces) * cell_size) *
                     cell_size / pieces;
    }
    model.bed = [bed](const Window& window) {
      return std::vector(&bed[window.column], &bed[window.column] + window.width);
    };
    model.gravity = gravity;
    model.roughness = roughness;
    model.darcy = darcy;
    model.viscosity = model.law_viscosity = viscosity;
    add_boundary(model, Side::west, BoundaryType::discharge, discharge * cell_size);
    if (regime == Regime::supercritical) model.boundaries.back().inflow_depth = constant_series(depth(start));
    add_boundary(model, Side::east, regime == Regime::subcritical ? BoundaryType::depth : BoundaryType::open,
                 depth(end));
    return model;
  }

  [[nodiscard]] Check error_after(double time, const Model& model, const Backend& backend, double limit,
                                  std::optional<double> published = {}) const {
    Trial trial(model, backend);
    trial.run_to(time);
    return trial.depth_check(
        "relative L2(h)", relative_l2_error, [&](Point at) { return depth(at.x); }, limit, published);
  }
};

/// The channels of Delestre and Razafison, `shrink` times shorter.
Channel paper_channel(Regime regime, bool darcy, double shrink) {
  const double roughness = darcy ? 0.25 : 0.33;
  const auto bell = [=](double height, double sharpness) {
    return [=](double x) {
      return std::cbrt(4 / 9.81) * (1 + height * std::exp(-sharpness * square(x * shrink / 1000 - 0.5)));
    };
  };
  if (regime == Regime::subcritical)
    return {bell(0.5, 16), 1.5, 0, 1000 / shrink, 0.5 / shrink, regime, roughness, darcy};
  if (regime == Regime::supercritical)
    return {bell(-0.2, 36), 2.25, 0, 1000 / shrink, 0.25 / shrink, regime, roughness, darcy};
  return {[=](double x) { return 1 + std::cos(std::numbers::pi * std::clamp(x * shrink / 100, 0.0, 1.0)) / 2; },
          darcy ? 3 : 2.2,
          0,
          (darcy ? 80 : 100) / shrink,
          0.5 / shrink,
          regime,
          roughness,
          darcy};
}

}  // namespace

Checks uniform_sheet(const Backend& backend, double slope, const Numerics& numerics) {
  constexpr double depth = 0.02;
  constexpr double cell_size = 10;
  constexpr int rows = 3;
  Model model = flat_model({0, 0}, 200, rows, cell_size, numerics);
  model.roughness = 0.05;
  model.bed = sampled_field(model.grid, [=](Point at) { return -slope * at.x; });
  model.depth = uniform_field(depth);
  add_boundary(model, Side::east, BoundaryType::open);

  // Nothing feeds the sheet: what leaves is what the scheme carries. The drawdown stays far from the outlet.
  const double discharge = std::pow(depth, 5.0 / 3) * std::sqrt(slope) / model.roughness;
  const double span = 20 * cell_size * depth / discharge;
  Trial trial(model, backend);
  trial.run_to(span);
  const double before = trial.solver().sample().water.outflow;
  const auto near_outlet = [&] {
    const std::vector<double> depths = trial.read(quantity::depth);
    double volume = 0;
    for (std::size_t index = 0; index < depths.size(); ++index)
      volume += index % 200 >= 150 ? depths[index] * square(cell_size) : 0;
    return volume;
  };
  const double stored_before = near_outlet();
  trial.run_to(2 * span);
  const double left = trial.solver().sample().water.outflow - before;
  const double expected = discharge * rows * cell_size * span;
  return {
      {"error of the discharge on the slope", std::abs((left + near_outlet() - stored_before) / expected - 1), 0.01},
      {"error of the discharge at the outlet", std::abs(left / expected - 1), 0.01},
      trial.volume_check()};
}

Checks macdonald(const Backend& backend) {
  const auto depth = [](double x) {
    if (x <= 1000) return 1 - std::tanh(x / 1000 - 0.5);
    const double fade = std::exp(-40 * (x / 1000 - 1));
    return 2.5 + fade * (-3.19223 + fade * (1.772244 - 0.476803 * fade)) + 1.5 * std::exp(x / 1500 - 1);
  };
  const Channel channel{
      depth, std::sqrt(thesis_gravity), 0, 1500, 5, Regime::subcritical, 0.02, false, 0, thesis_gravity, 1000};
  Trial trial(channel.dry_model({}), backend);
  trial.run_to(10'000);
  return {trial.depth_check(
      "L1", l1_error, [&](Point at) { return depth(at.x); }, 0.02)};
}

Checks steady_channel(const Backend& backend, Regime regime, bool darcy, int coarsening) {
  Channel channel = paper_channel(regime, darcy, 1);
  channel.cell_size *= coarsening;
  channel.viscosity = 1e-6;
  const double published = regime == Regime::subcritical ? 5.6e-5 : regime == Regime::supercritical ? 1.5e-5 : 1.2e-3;
  // At this viscosity the law leaves almost no friction, so waves take long to leave.
  const double settled = regime == Regime::subcritical ? 6000 : regime == Regime::supercritical ? 4000 : 600;
  return {channel.error_after(settled, channel.dry_model(in_double(defaults_of(Scheme::hydrostatic))), backend,
                              2 * published * coarsening * coarsening,
                              coarsening == 1 ? std::optional(published) : std::nullopt)};
}

/// Only in a short channel can both terms matter at one viscosity. Each end gets a uniform reach, since no viscous
/// stress crosses a boundary.
Checks viscous_channel(const Backend& backend, Regime regime, bool darcy) {
  const bool transcritical = regime == Regime::transcritical;
  Channel channel = paper_channel(regime, darcy, (darcy ? 100 : 200) / (transcritical ? 10.0 : 1.0));
  const double length = darcy ? 10 : 5;
  channel.start = -0.25 * length;
  channel.end = 1.25 * length;
  channel.cell_size = length / 100;
  channel.viscosity = darcy ? 0.15 : 0.25;
  const Model model = channel.dry_model(in_double(defaults_of(Scheme::hydrostatic)));
  const double settled = 6 * length;
  const auto without = [&](const std::string& term, double Model::*viscosity) {
    Model other = model;
    other.*viscosity = 0;
    return Check{"the same without the " + term, channel.error_after(settled, other, backend, 0).value, 0.01, true};
  };
  return {channel.error_after(settled, model, backend, 1e-3), without("viscous term", &Model::viscosity),
          without("second-order law", &Model::law_viscosity)};
}

/// A sheet that starts from rest on a long slope is the same everywhere, so all of its error is in time.
Checks strang_order(const Backend& backend) {
  constexpr double slope = 0.01;
  const auto error = [&](bool strang, double cfl) {
    Model model =
        flat_model({0, 0}, 101, 1, 10,
                   in_double({.cfl = cfl,
                              .method = {.friction_solver = FrictionSolver::trapezoidal, .strang_splitting = strang}}));
    model.roughness = 0.05;
    model.bed = sampled_field(model.grid, [](Point at) { return -slope * at.x; });
    model.depth = uniform_field(1);
    Trial trial(model, backend);
    const double normal_speed = std::sqrt(slope) / model.roughness;
    trial.run_to(30);
    return std::abs(trial.read(quantity::discharge_x)[50] -
                    normal_speed * std::tanh(model.gravity * slope * 30 / normal_speed));
  };
  return {order_check("order with Strang splitting", error(true, 0.8), error(true, 0.1), 3, 2),
          order_check("order with Godunov splitting", error(false, 0.8), error(false, 0.1), 3, 1)};
}

Checks tide_over_steps(const Backend& backend) {
  const auto bed = [](Point at) { return std::abs(at.x - 750) <= 187.5 ? 8 : 0; };
  const auto phase = [](double time) { return std::numbers::pi * (time / 21'600 + 0.5); };
  const auto level = [&](double time) { return 20 - 4 * std::sin(phase(time)); };
  constexpr int end = 32'400;
  Model model = flat_model({0, 0}, 200, 1, 7.5, defaults_of(Scheme::prebalanced));
  model.bed = sampled_field(model.grid, bed);
  model.level = uniform_field(level(0));
  model.solute = true;
  model.concentration = uniform_field(1);
  add_boundary(model, Side::west, BoundaryType::level, level(0));
  model.boundaries[0].concentration = constant_series(1);
  for (int time = 10; time <= end; time += 10)
    model.boundaries[0].value.push_back({static_cast<double>(time), level(time)});
  Trial trial(model, backend);
  trial.run_to(end);
  const auto discharge = [&](Point at) { return (at.x - 1500) * std::numbers::pi / 5400 * std::cos(phase(end)); };
  return {trial.depth_check(
              "L1(h)", l1_error, [&](Point at) { return level(end) - bed(at); }, 1e-3),
          {"L1(q)", l1_error(trial.read(quantity::discharge_x), trial.at_centres(discharge)), 0.02},
          {"error of the concentration",
           largest_difference(trial.read(quantity::concentration), std::vector<double>(200, 1)), 1e-5}};
}

}  // namespace spate::verify
