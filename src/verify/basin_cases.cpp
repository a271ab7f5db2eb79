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
    model.optional_maps = {Quantity::max_concentration};
    Trial trial(model, backend);
    const double of_depth = setup.after_four_periods(trial, 0)[0].value;
    std::vector<double> solute = trial.read(Quantity::concentration);
    beyond_range = std::max({beyond_range, largest(trial.read(Quantity::max_concentration)) - 1, -smallest(solute)});
    std::ranges::transform(solute, trial.read(Quantity::depth), solute.begin(),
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
  Checks checks;
  double coarser = 1;
  for (const int cells : {80, 160, 320, 640, 1280}) {
    Trial trial(bowl_model(cells), backend);
    trial.run_to(2020);
    const Check check = trial.depth_check(
        fmt::format("L1 on {} cells", cells), l1_error, [](Point at) { return bowl_depth(at, 2020); }, 0.9 * coarser);
    if (cells > 80) checks.push_back(check);
    coarser = check.value;
  }
  return checks;
}

Checks adaptive_bowl(const Backend& backend) {
  Model model = bowl_model(640);
  Trial uniform(model, backend);
  uniform.run_to(2020);
  Checks checks;
  double more_cells = 641;
  for (const double threshold : {0.0, 0.001, 0.01, 0.1, 1.0}) {
    model.adaptivity = {2, threshold};
    Trial trial(model, backend);
    trial.run_to(2020);
    if (threshold == 0)
      checks.push_back({"threshold 0: largest difference from the uniform grid, m",
                        largest_difference(trial.read(Quantity::depth), uniform.read(Quantity::depth)), 0});
    // As in the paper, 0.001 coarsens next to nothing, and from 0.1 on only the shoreline keeps cells fine.
    if (threshold > 0)
      checks.push_back({fmt::format("cells at threshold {}", threshold), trial.leaf_count(),
                        threshold == 0.01 || threshold == 0.1 ? more_cells - 1 : more_cells});
    more_cells = trial.leaf_count();
  }
  return checks;
}

}  // namespace spate::verify
