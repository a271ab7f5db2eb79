#include <cmath>
#include <random>

#include "verify/cases.hpp"

namespace spate::verify {

Checks lake_at_rest(const Backend& backend, double datum, const Numerics& numerics) {
  Model model = flat_model({0, 0}, 70, 53, 5, numerics);
  std::mt19937 random(7);
  const auto share = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  std::vector<double> bed = sampled_field(model.grid, [&](Point at) {
    return datum + 6 * std::sin(at.x / 31) * std::cos(at.y / 23) + 4 * share();
  })(model.grid.whole());
  for (double& height : bed) height = share() < 0.03 ? std::nan("") : height;
  model.bed = sampled_field(model.grid, [bed, grid = model.grid](Point at) {
    return bed[grid.whole().index(grid.cell_at(at).value_or(Cell{}))];
  });
  model.level = uniform_field(datum + 4.3);
  model.numerics.still_water_rests = false;

  Trial trial(model, backend);
  const std::vector<double> start = trial.read(quantity::depth);
  trial.run_steps(4000);
  const bool single = numerics.precision == Precision::float32;
  return {{"largest speed, m/s", largest(trial.read(quantity::max_speed)), single ? 1e-3 : 1e-10},
          {"change of depth, m", largest_difference(trial.read(quantity::depth), start), single ? 1e-4 : 1e-10},
          {"steps", static_cast<double>(trial.solver().status().steps), 4000, true},
          trial.volume_check()};
}

Checks still_island(const Backend& backend) {
  Model model = flat_model({-0.5, -0.5}, 40, 40, 0.025, in_double(defaults_of(Scheme::prebalanced)));
  model.bed = sampled_field(model.grid, [](Point at) { return positive_part(0.25 - 5 * dot(at, at)); });
  model.level = uniform_field(0.1);
  model.solute = true;
  model.concentration = uniform_field(1);
  Trial trial(model, backend);
  const std::vector<double> start = trial.read(quantity::depth);
  trial.run_to(120);
  constexpr double rounding = 1e-13;
  return {{"largest speed, m/s", largest(trial.read(quantity::max_speed)), rounding},
          {"change of depth, m", largest_difference(trial.read(quantity::depth), start), rounding},
          {"change of concentration",
           largest_difference(trial.read(quantity::concentration), std::vector<double>(start.size(), 1)), 0}};
}

}  // namespace spate::verify
