#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "verify/cases.hpp"
#include "verify/exact.hpp"
#include "verify/radial_solution.hpp"

namespace spate::verify {
namespace {

/// A cell that holds the dam gets its mean depth.
Model dam_break_model(int cells, double upstream_depth, double downstream_depth, const Numerics& numerics = {}) {
  const double cell_size = 2000.0 / cells;
  Model model = flat_model({-1000, 0}, cells, 1, cell_size, numerics);
  model.depth = sampled_field(model.grid, [=](Point at) {
    return std::lerp(upstream_depth, downstream_depth,
                     std::clamp(0.5 + std::round(2 * at.x / cell_size) / 2, 0.0, 1.0));
  });
  return model;
}

Checks run_ritter(const Backend& backend, int cells, const Numerics& numerics) {
  Model model = dam_break_model(cells, 5, 0, numerics);
  model.solute = true;
  model.concentration = uniform_field(1);
  Trial trial(model, backend);
  trial.run_to(50);
  return {trial.depth_check(
              "L1", l1_error, [&](Point at) { return dam_break(5, 0, at.x / 50, model.gravity).depth; }, 0.005),
          {"error of the concentration",
           largest_difference(trial.read(quantity::concentration), std::vector<double>(cells, 1)), 1e-5},
          trial.volume_check(),
          trial.solute_check()};
}

/// Over all steps to 40 s, as Haleem et al. take it. The profile is the last step's.
Check mean_stoker_error(Trial& trial, double gravity, const std::string& name, double limit, double published,
                        const std::function<void()>& after_step = {}) {
  Check check{};
  const double mean = trial.mean_over_steps(40, [&](double time) {
    if (after_step) after_step();
    check = trial.depth_check(
        name, rms_error, [&](Point at) { return dam_break(20, 5, at.x / time, gravity).depth; }, limit, published);
    return check.value;
  });
  check.value = mean;
  return check;
}

}  // namespace

Checks ritter(const Backend& backend) { return run_ritter(backend, 200, {}); }

Checks ritter_rate(const Backend& backend) {
  const double coarse = run_ritter(backend, 50, defaults_of(Scheme::prebalanced))[0].value;
  Checks checks = run_ritter(backend, 800, defaults_of(Scheme::prebalanced));
  // The solution has kinks, so no scheme does better. wave_order tells the orders apart.
  checks.push_back(order_check("rate from 40 to 2.5 m cells", coarse, checks[0].value, 4, 1));
  return checks;
}

Checks stoker(const Backend& backend) {
  const Model model = dam_break_model(568, 20, 5);
  Trial trial(model, backend);
  // The published figure is a mean over the run, so the worst of these is the harder test.
  Check worst{};
  for (int time = 5; time <= 40; time += 5) {
    trial.run_to(time);
    const auto exact = [&](Point at) { return dam_break(20, 5, at.x / time, model.gravity).depth; };
    worst = std::ranges::max(worst, trial.depth_check("worst RMSE of the depth, m", rms_error, exact, 0.147, 0.147), {},
                             &Check::value);
  }
  return {worst, trial.volume_check()};
}

Checks godunov_stoker(const Backend& backend) {
  Checks checks;
  for (const auto& [cells, published] : {std::pair{71, 0.497}, {142, 0.350}, {284, 0.249}, {568, 0.147}}) {
    const Model model = dam_break_model(cells, 20, 5, defaults_of(Scheme::godunov));
    Trial trial(model, backend);
    checks.push_back(mean_stoker_error(
        trial, model.gravity, fmt::format("mean RMSE of the depth on {} cells, m", cells), 1.2 * published, published));
  }
  return checks;
}

Checks adaptive_stoker(const Backend& backend) {
  Model model = dam_break_model(568, 20, 5, defaults_of(Scheme::godunov));
  model.adaptivity = {3, 0.01};
  Trial trial(model, backend);
  double most_cells = 0;
  const Check error = mean_stoker_error(trial, model.gravity, "mean RMSE of the depth, m", 0.288, 0.288,
                                        [&] { most_cells = std::max(most_cells, trial.leaf_count()); });
  return {{"most cells, over the fine grid's", most_cells / 568, 0.22, false, 0.22}, error, trial.volume_check()};
}

Checks bottom_steps(const Backend& backend) {
  struct Problem {
    const char* name;
    double upstream, downstream, time;
  };
  Checks checks;
  for (const Problem& problem : {Problem{"A1", 4, 2, 1}, {"A2", 18, 2, 0.5}, {"A3", 4, 0, 0.8}}) {
    Model model = flat_model({-10, 0}, 1000, 1, 0.02, {.cfl = 0.95});
    model.gravity = thesis_gravity;
    model.bed = sampled_field(model.grid, [](Point at) { return at.x < 0 ? 0 : 1; });
    model.depth = sampled_field(model.grid, [&](Point at) { return at.x < 0 ? problem.upstream : problem.downstream; });
    Trial trial(model, backend);
    trial.run_to(problem.time);
    const auto exact = [&](Point at) {
      return depth_at_step(problem.upstream, problem.downstream, 1, at.x / problem.time, thesis_gravity);
    };
    append(checks, problem.name, {trial.depth_check("L1", l1_error, exact, 0.02)});
  }
  return checks;
}

/// Hunt's (1983) drying front, in lengths of the reservoir. It sets off at t = 2, in units of the time that a wave as
/// fast as the deepest would take to cross the reservoir.
Checks sloping_dam_break(const Backend& backend, bool on_own_grid) {
  constexpr double slope = 0.1;
  struct Row {
    double dry_depth, cell_size, published;
  };
  Checks checks;
  for (const Row& row : {Row{1e-5, 0.05, 0.088},
                         {1e-5, 0.1, 0.284},
                         {1e-5, 0.2, 0.584},
                         {1e-4, 0.05, 0.135},
                         {1e-4, 0.1, 0.256},
                         {1e-4, 0.2, 0.176}}) {
    if ((row.cell_size == 0.1) != on_own_grid) continue;
    Model model =
        flat_model({-10, 0}, std::llround(160 / row.cell_size), 1, row.cell_size,
                   in_double({.dry_depth = row.dry_depth, .method = {.flux_correction = FluxCorrection::iterative}}));
    model.gravity = thesis_gravity;
    model.bed = sampled_field(model.grid, [](Point at) { return -slope * at.x; });
    model.depth = sampled_field(model.grid, [](Point at) { return at.x < 0 ? 1 + slope * at.x : 0; });
    add_boundary(model, Side::east, BoundaryType::open);
    Trial trial(model, backend);
    std::vector<double> found;
    std::vector<double> exact;
    for (int tick = 0; tick <= 60; ++tick) {
      const double time = 2 + tick / 20.0;
      trial.run_to(time / (slope * std::sqrt(model.gravity)));
      const std::vector<double> depths = trial.read(quantity::depth);
      const auto first_wet =
          std::ranges::find_if(depths, [&](double depth) { return depth > row.dry_depth; }) - depths.begin();
      found.push_back(static_cast<double>(first_wet) * row.cell_size * slope - 1);
      exact.push_back(square(time - 2) / 2 - 1);
    }
    checks.push_back({fmt::format("L2 of the front, cells of {} m, dry below {} m", row.cell_size, row.dry_depth),
                      rms_error(found, exact), row.published, false, row.published});
  }
  return checks;
}

Checks circular_dam_break(const Backend& backend) {
  const auto bed = [](double radius) { return 0.5 * (1 + std::cos(2 * std::numbers::pi * radius / 5)); };
  const auto depth = [&](double radius) { return radius <= 10 ? 10 - bed(radius) : 0; };
  const auto cell_mean = [](const RadialSolution::Profile& profile) {
    return [=](Point at) {
      double total = 0;
      for (int part = 0; part < 64; ++part)
        total += profile(length(at + (0.25 / 8) * Point{part % 8 - 3.5, std::floor(part / 8.0) - 3.5}));
      return total / 64;
    };
  };
  Model model = flat_model({-25, -25}, 200, 200, 0.25, {.dry_depth = 1e-4});
  model.gravity = thesis_gravity;
  model.bed = sampled_field(model.grid, [&](Point at) { return length(at) <= 25 ? cell_mean(bed)(at) : NAN; });
  model.depth = sampled_field(model.grid, cell_mean(depth));
  Trial trial(model, backend);
  RadialSolution reference(25, 5000, bed, depth, thesis_gravity);
  Checks checks;
  for (const double time : {0.6, 2.0, 6.0, 8.0}) {
    trial.run_to(time);
    reference.run_to(time);
    checks.push_back(trial.depth_check(fmt::format("L1 at {} s", time), l1_error,
                                       cell_mean([&](double radius) { return reference.depth_at(radius); }), 0.02));
  }
  return checks;
}

Checks three_humps(const Backend& backend, bool blob, const Numerics& numerics) {
  Model model = flat_model({0, 0}, 200, 80, 0.375, numerics);
  model.roughness = 0.018;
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
    const std::vector<double> concentration = trial.read(quantity::concentration);
    beyond_range = std::max({beyond_range, largest(concentration) - 1, lowest - smallest(concentration)});
  }
  return {{"concentration beyond its first range", beyond_range, 1e-5}, trial.volume_check(), trial.solute_check()};
}

Checks released_water(const Backend& backend, const Model& model) {
  Trial trial(model, backend);
  const std::vector<double> start = trial.read(quantity::depth);
  Check debt = trial.debt_check();
  for (int part = 1; part <= 10; ++part) {
    trial.run_to(model.end_time * part / 10);
    debt = std::ranges::max(debt, trial.debt_check(), {}, &Check::value);
  }

  // From the highest ground that held water to the lowest that it reached.
  const std::vector<double> bed = trial.read(quantity::bed);
  const std::vector<double> reached = trial.read(quantity::max_depth);
  double top = -never;
  double bottom = never;
  for (std::size_t index = 0; index < bed.size(); ++index) {
    if (start[index] > 0) top = std::max(top, bed[index]);
    if (reached[index] > 0) bottom = std::min(bottom, bed[index]);
  }
  const double allowed = 2 * std::sqrt(model.gravity * largest(start)) + std::sqrt(2 * model.gravity * (top - bottom));
  return {debt,
          {"largest speed over what the energy allows", largest(trial.read(quantity::max_speed)) / allowed, 1.2},
          trial.volume_check()};
}

}  // namespace spate::verify
