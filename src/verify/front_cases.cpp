#include <algorithm>
#include <cmath>

#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

Model dam_break_model(int cells, double upstream_depth, double downstream_depth) {
  Model model = flat_model({-1000, 0}, cells, 1, 2000.0 / cells);
  model.depth = sampled_field(model.grid, [=](Point at) { return at.x < 0 ? upstream_depth : downstream_depth; });
  return model;
}

/// The set-ups of the WSDGM thesis, section 4.3.3.
constexpr Basin basin{.centre_depth = 0.05, .radius = 1, .gravity = 9.806};

struct BasinCase {
  int cells;
  double dry_depth, period, limit;
  std::function<Basin::Water(Point, double)> exact;
};

Checks run_basin(const Backend& backend, Precision precision, const BasinCase& setup) {
  constexpr double cell_size = 0.02;
  const double half_width = setup.cells * cell_size / 2;
  const auto depth = [&](Point at, double time) { return positive_part(setup.exact(at, time).level - basin.bed(at)); };
  Model model = flat_model({-half_width, -half_width}, setup.cells, setup.cells, cell_size);
  model.gravity = basin.gravity;
  model.numerics.dry_depth = setup.dry_depth;
  model.numerics.precision = precision;
  model.bed = sampled_field(model.grid, [](Point at) { return basin.bed(at); });
  model.depth = sampled_field(model.grid, [&](Point at) { return depth(at, 0); });
  model.discharge_x = sampled_field(model.grid, [&](Point at) { return depth(at, 0) * setup.exact(at, 0).velocity.x; });
  model.discharge_y = sampled_field(model.grid, [&](Point at) { return depth(at, 0) * setup.exact(at, 0).velocity.y; });

  Trial trial(model, backend);
  const double end = 4 * setup.period;
  trial.run_to(end);
  return {{"L1", l1_error(trial.read(Quantity::depth), trial.at_centres([&](Point at) { return depth(at, end); })),
           setup.limit},
          trial.volume_check()};
}

}  // namespace

Checks ritter(const Backend& backend) {
  Model model = dam_break_model(200, 5, 0);
  model.solute = true;
  model.concentration = uniform_field(1);
  Trial trial(model, backend);
  trial.run_to(50);
  const std::vector<double> exact =
      trial.at_centres([&](Point at) { return dam_break_depth(5, 0, at.x / 50, model.gravity); });
  return {{"L1", l1_error(trial.read(Quantity::depth), exact), 0.005},
          {"error of the concentration",
           largest_difference(trial.read(Quantity::concentration), std::vector<double>(200, 1)), 1e-5},
          trial.volume_check(),
          trial.solute_check()};
}

Checks stoker(const Backend& backend) {
  const Model model = dam_break_model(568, 20, 5);
  Trial trial(model, backend);
  // The published figure is a mean over the run, so the worst of these is the harder test.
  double worst = 0;
  for (int time = 5; time <= 40; time += 5) {
    trial.run_to(time);
    const auto exact = [&](Point at) { return dam_break_depth(20, 5, at.x / time, model.gravity); };
    worst = std::max(worst, rms_error(trial.read(Quantity::depth), trial.at_centres(exact)));
  }
  return {{"RMSE of the depth, m", worst, 0.147}, trial.volume_check()};
}

Checks thacker_planar(const Backend& backend, Precision precision) {
  return run_basin(backend, precision, {160, 3e-6, basin.planar_period(), 0.01, [](Point at, double time) {
                                          return basin.planar(at, time, 0.5);
                                        }});
}

Checks thacker_curved(const Backend& backend, Precision precision) {
  return run_basin(backend, precision, {175, 5e-6, basin.curved_period(), 0.045, [](Point at, double time) {
                                          return basin.curved(at, time, 0.1);
                                        }});
}

Checks three_humps(const Backend& backend, bool blob, Precision precision) {
  Model model = flat_model({0, 0}, 200, 80, 0.375);
  model.numerics.precision = precision;
  model.manning = 0.018;
  model.bed = sampled_field(model.grid, [](Point at) {
    const auto from = [&](double x, double y) { return std::hypot(at.x - x, at.y - y); };
    return std::max({0.0, 1 - from(30, 6) / 8, 1 - from(30, 24) / 8, 3 - 0.3 * from(47.5, 15)});
  });
  model.depth = sampled_field(model.grid, [](Point at) { return at.x < 16 ? 1.75 : 0; });
  model.solute = true;
  const double lowest = blob ? 0.25 : 1;
  model.concentration =
      sampled_field(model.grid, [=](Point at) { return std::hypot(at.x - 11, at.y - 12) < 4 ? 1 : lowest; });

  Trial trial(model, backend);
  double beyond_range = 0;
  for (int time = 1; time <= 300; ++time) {
    trial.run_to(time);
    const std::vector<double> concentration = trial.read(Quantity::concentration);
    beyond_range = std::max({beyond_range, largest(concentration) - 1, lowest - smallest(concentration)});
  }
  return {{"concentration beyond its first range", beyond_range, 1e-5}, trial.volume_check(), trial.solute_check()};
}

Checks released_water(const Backend& backend, const Model& model) {
  Trial trial(model, backend);
  const std::vector<double> start = trial.read(Quantity::depth);
  double least_depth = 0;
  for (int part = 1; part <= 10; ++part) {
    trial.run_to(model.end_time * part / 10);
    least_depth = std::min(least_depth, smallest(trial.read(Quantity::depth)));
  }

  // From the highest ground that held water to the lowest that it reached.
  const std::vector<double> bed = trial.read(Quantity::bed);
  const std::vector<double> reached = trial.read(Quantity::max_depth);
  double top = -never;
  double bottom = never;
  for (std::size_t index = 0; index < bed.size(); ++index) {
    if (start[index] > 0) top = std::max(top, bed[index]);
    if (reached[index] > 0) bottom = std::min(bottom, bed[index]);
  }
  const double allowed = 2 * std::sqrt(model.gravity * largest(start)) + std::sqrt(2 * model.gravity * (top - bottom));
  return {{"least depth, m", least_depth, 0, true},
          {"largest speed over what the energy allows", largest(trial.read(Quantity::max_speed)) / allowed, 1.2},
          trial.volume_check()};
}

}  // namespace spate::verify
