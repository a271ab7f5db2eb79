#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

struct BasinCase {
  Basin basin;
  int cells;
  double cell_size, period;
  std::function<Basin::Water(Point, double)> exact;

  [[nodiscard]] double depth(Point at, double time) const {
    return positive_part(exact(at, time).level - basin.bed(at));
  }

  [[nodiscard]] Model model(const Numerics& numerics) const {
    const double half_width = cells * cell_size / 2;
    Model model = flat_model({-half_width, -half_width}, cells, cells, cell_size, numerics);
    model.gravity = basin.gravity;
    model.bed = sampled_field(model.grid, [this](Point at) { return basin.bed(at); });
    model.depth = sampled_field(model.grid, [this](Point at) { return depth(at, 0); });
    model.discharge_x = sampled_field(model.grid, [this](Point at) { return depth(at, 0) * exact(at, 0).velocity.x; });
    model.discharge_y = sampled_field(model.grid, [this](Point at) { return depth(at, 0) * exact(at, 0).velocity.y; });
    return model;
  }

  [[nodiscard]] Checks after_four_periods(Trial& trial, double limit) const {
    trial.run_to(4 * period);
    return {trial.depth_check(
                "L1", l1_error, [&](Point at) { return depth(at, 4 * period); }, limit),
            trial.volume_check()};
  }
};

/// The WSDGM thesis, section 4.3.3.
constexpr Basin small_basin{.centre_depth = 0.05, .radius = 1, .gravity = thesis_gravity};

// Haleem et al., section 6.4.
double bowl_bed(Point at) { return 10 * square(at.x / 3000); }

double bowl_depth(Point at, double time) {
  constexpr double gravity = 9.81;
  constexpr double top_speed = 5;
  const double frequency = std::sqrt(2 * gravity * 10) / 3000;
  const double swing = top_speed * std::cos(frequency * time);
  return positive_part(10 - square(swing) / (2 * gravity) - at.x * frequency * swing / gravity - bowl_bed(at));
}

Model bowl_model(int cells) {
  Model model = flat_model({-5000, 0}, cells, 1, 1e4 / cells, in_double(defaults_of(Scheme::godunov)));
  model.numerics.dry_depth = 1e-6;
  model.numerics.cfl = 0.5;
  model.bed = sampled_field(model.grid, bowl_bed);
  model.depth = sampled_field(model.grid, [](Point at) { return bowl_depth(at, 0); });
  return model;
}

}  // namespace

Checks thacker_planar(const Backend& backend) {
  const BasinCase setup{small_basin, 160, 0.02, small_basin.planar_period(),
                        [](Point at, double time) { return small_basin.planar(at, time, 0.5); }};
  Trial trial(setup.model({.dry_depth = 3e-6}), backend);
  return setup.after_four_periods(trial, 0.01);
}

Checks thacker_curved(const Backend& backend, const Numerics& numerics) {
  const BasinCase setup{small_basin, 175, 0.02, small_basin.curved_period(),
                        [](Point at, double time) { return small_basin.curved(at, time, 0.1); }};
  Model model = setup.model(numerics);
  model.numerics.dry_depth = 5e-6;
  Trial trial(model, backend);
  return setup.after_four_periods(trial, 0.045);
}

Checks flux_corrections(const Backend& backend) {
  const auto run = [&](FluxCorrection correction) {
    return thacker_curved(backend, in_double({.method = {.flux_correction = correction}}));
  };
  const Checks iterative = run(FluxCorrection::iterative);
  return {{"conservative: volume error", run(FluxCorrection::conservative)[1].value, 1e-12},
          {"iterative: volume error", iterative[1].value, 1e-6, false, 6e-8},
          {"iterative: L1", iterative[0].value, iterative[0].limit},
          {"none: volume error", run(FluxCorrection::none)[1].value, 1e-5, true, 0.01}};
}

Checks resonance_rate(const Backend& backend) {
  static constexpr Basin basin{.centre_depth = 20, .radius = 1500, .gravity = 9.81};
  constexpr double first_shore = 1200;
  const auto concentration = [](Point at) { return std::exp(-length(at) / (2 * first_shore)); };
  double beyond_range = 0;
  const auto errors = [&](int cells) {
    const BasinCase setup{basin, cells, 4000.0 / cells, basin.curved_period(), [](Point at, double time) {
                            return basin.curved(at, time,
                                                basin.centre_depth * (square(basin.radius / first_shore) - 1));
                          }};
    Model model = setup.model(defaults_of(Scheme::prebalanced));
    model.solute = true;
    model.concentration = sampled_field(model.grid, concentration);
    model.optional_maps = {quantity::max_concentration};
    Trial trial(model, backend);
    const double of_depth = setup.after_four_periods(trial, 0)[0].value;
    std::vector<double> solute = trial.read(quantity::concentration);
    beyond_range = std::max({beyond_range, largest(trial.read(quantity::max_concentration)) - 1, -smallest(solute)});
    std::ranges::transform(solute, trial.read(quantity::depth), solute.begin(),
                           [](double value, double depth) { return depth > 0 ? value * depth : 0; });
    return std::pair(
        of_depth, l1_error(solute, trial.at_centres([&](Point at) { return concentration(at) * setup.depth(at, 0); })));
  };
  const std::pair<double, double> coarse = errors(50);
  const std::pair<double, double> fine = errors(400);
  return {{"rate of L1(h), from 80 to 10 m cells", std::log2(coarse.first / fine.first) / 3, 1.3, true, 1.4},
          {"rate of L1(hc)", std::log2(coarse.second / fine.second) / 3, 1.3, true, 1.4},
          {"concentration outside 0 to 1", beyond_range, 0}};
}

Checks godunov_bowl(const Backend& backend) {
  const auto error = [&](int cells) {
    Trial trial(bowl_model(cells), backend);
    trial.run_to(2020);
    return l1_error(trial.read(quantity::depth), trial.at_centres([](Point at) { return bowl_depth(at, 2020); }));
  };
  return {order_check("order of L1, from 80 to 1280 cells", error(80), error(1280), 4, 1)};
}

Checks adaptive_bowl(const Backend& backend) {
  const auto run = [&](const Adaptivity& adaptivity) {
    Model model = bowl_model(640);
    model.adaptivity = adaptivity;
    Trial trial(model, backend);
    trial.run_to(2020);
    return trial;
  };
  const double at_middle = run({2, 0.01}).leaf_count();
  const Trial coarsest = run({2, 1});
  return {{"threshold 0: largest difference from the uniform grid, m",
           largest_difference(run({2, 0}).read(quantity::depth), run({}).read(quantity::depth)), 0},
          {"cells saved from threshold 0.001 to 0.01", run({2, 0.001}).leaf_count() - at_middle, 1, true},
          {"cells saved from threshold 0.01 to 1", at_middle - coarsest.leaf_count(), 1, true},
          coarsest.volume_check()};
}

/// A standing wave so low that the linear solution holds. It is smooth in space and time, so a scheme shows its order.
Checks wave_order(const Backend& backend) {
  constexpr double height = 1e-6;
  const auto shape = [](Point at) { return std::cos(std::numbers::pi * at.x) * std::cos(std::numbers::pi * at.y); };
  const auto error = [&](Scheme scheme, int cells) {
    Model model = flat_model({0, 0}, cells, cells, 1.0 / cells, in_double(defaults_of(scheme)));
    model.depth = sampled_field(model.grid, [&](Point at) { return 1 + height * shape(at); });
    Trial trial(model, backend);
    trial.run_to(0.2);
    const double swing = height * std::cos(std::numbers::pi * std::sqrt(2 * model.gravity) * 0.2);
    return l1_error(trial.read(quantity::depth), trial.at_centres([&](Point at) { return 1 + swing * shape(at); }));
  };
  Checks checks;
  for (const Scheme scheme : {Scheme::wsdgm, Scheme::prebalanced, Scheme::hydrostatic, Scheme::godunov})
    checks.push_back(order_check(scheme_names[static_cast<int>(scheme)] + ": order of L1", error(scheme, 64),
                                 error(scheme, 128), 1, scheme == Scheme::godunov ? 1 : 2));
  return checks;
}

}  // namespace spate::verify
