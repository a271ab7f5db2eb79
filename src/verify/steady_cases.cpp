#include <cmath>
#include <random>
#include <stdexcept>

#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

constexpr double thesis_gravity = 9.806;
constexpr double bump_height = 0.8;

double bump(Point at) { return bump_height * positive_part(1 - square(at.x) / 4); }

struct BumpFlow {
  double discharge;
  double inflow_depth;                                      ///< 0 if it is free
  double outflow_depth;                                     ///< 0 if the outlet is open
  double published_depth_error, published_discharge_error;  ///< Table 4.2, Fr_lim = 2
};

BumpFlow bump_flow(char name) {
  switch (name) {
    case 'B':
      return {0.4, 0, 0.75, 3.2e-3, 3.5e-3};
    case 'C':
      return {0.4, 0, 0, 6.0e-4, 1.6e-4};
    case 'D':
      return {1.5, 0.25, 0, 2.0e-4, 8.7e-5};
    case 'E':
      return {1.0, 0, 1.7, 2.9e-5, 4.0e-5};
    default:
      throw std::invalid_argument("The flows over the bump are B, C, D and E.");
  }
}

/// From the energy equation and, across a jump, the balance of momentum.
double exact_bump_depth(const BumpFlow& flow, Point at) {
  const double q = flow.discharge;
  const auto head_of = [&](double depth) { return depth + square(q / depth) / (2 * thesis_gravity); };
  const auto force_of = [&](double depth) { return square(q) / depth + thesis_gravity * square(depth) / 2; };
  const auto depth_at = [&](double head, bool supercritical) {
    return depth_for_head(q, head - bump(at), supercritical, thesis_gravity);
  };
  if (flow.inflow_depth > 0) return depth_at(head_of(flow.inflow_depth), true);

  const double critical_head = bump_height + 1.5 * std::cbrt(square(q) / thesis_gravity);
  const double tail_head = flow.outflow_depth > 0 ? head_of(flow.outflow_depth) : 0;
  if (tail_head > critical_head) return depth_at(tail_head, false);
  const double free_flow = depth_at(critical_head, at.x > 0);
  if (at.x < 0 || tail_head - bump(at) <= critical_head - bump_height) return free_flow;
  const double tailwater = depth_at(tail_head, false);
  return force_of(tailwater) > force_of(free_flow) ? tailwater : free_flow;
}

struct BumpErrors {
  double depth, discharge;
};

/// From still water or, where the outlet is open, from a dry bed.
BumpErrors run_bump(const Backend& backend, const BumpFlow& flow, int cells) {
  const double cell_size = 20.0 / cells;
  Model model = flat_model({-10, 0}, cells, 1, cell_size);
  model.gravity = thesis_gravity;
  model.numerics.precision = Precision::twice;
  model.bed = sampled_field(model.grid, bump);
  if (flow.outflow_depth > 0) model.level = uniform_field(flow.outflow_depth);
  add_boundary(model, Side::west, BoundaryType::discharge, flow.discharge * cell_size);
  model.boundaries.back().inflow_depth = constant_series(flow.inflow_depth);
  add_boundary(model, Side::east, flow.outflow_depth > 0 ? BoundaryType::depth : BoundaryType::open,
               flow.outflow_depth);

  Trial trial(model, backend);
  trial.run_to(flow.outflow_depth > 0 ? 600 : 200);
  return {mean_relative_error(trial.read(Quantity::depth),
                              trial.at_centres([&](Point at) { return exact_bump_depth(flow, at); })),
          mean_relative_error(trial.read(Quantity::discharge_x), std::vector<double>(cells, flow.discharge))};
}

}  // namespace

Checks lake_at_rest(const Backend& backend, double datum, Precision precision) {
  Model model = flat_model({0, 0}, 70, 53, 5);
  model.numerics.precision = precision;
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

  Trial trial(model, backend);
  const std::vector<double> start = trial.read(Quantity::depth);
  trial.run_steps(4000);
  const bool single = precision == Precision::single;
  return {{"largest speed, m/s", largest(trial.read(Quantity::max_speed)), single ? 1e-3 : 1e-10},
          {"change of depth, m", largest_difference(trial.read(Quantity::depth), start), single ? 1e-4 : 1e-10},
          {"steps", static_cast<double>(trial.solver().status().steps), 4000, true},
          trial.volume_check()};
}

Checks steep_bump(const Backend& backend, char flow) {
  const BumpFlow setup = bump_flow(flow);
  const BumpErrors errors = run_bump(backend, setup, 200);
  return {{"L1(h)", errors.depth, 1.5 * setup.published_depth_error},
          {"L1(q)", errors.discharge, 1.5 * setup.published_discharge_error}};
}

Checks steep_bump_order(const Backend& backend) {
  // The thesis's coarsest and finest grids, three halvings apart.
  const BumpErrors coarse = run_bump(backend, bump_flow('C'), 100);
  const BumpErrors fine = run_bump(backend, bump_flow('C'), 800);
  return {{"order of L1(h)", std::log2(coarse.depth / fine.depth) / 3, 1.8, true},
          {"order of L1(q)", std::log2(coarse.discharge / fine.discharge) / 3, 1.8, true}};
}

Checks uniform_sheet(const Backend& backend, double slope) {
  constexpr double depth = 0.02;
  constexpr double cell_size = 10;
  constexpr int rows = 3;
  Model model = flat_model({0, 0}, 200, rows, cell_size);
  model.manning = 0.05;
  model.bed = sampled_field(model.grid, [=](Point at) { return -slope * at.x; });
  model.depth = uniform_field(depth);
  add_boundary(model, Side::east, BoundaryType::open);

  // Nothing feeds the sheet: what leaves is what the scheme carries. The drawdown stays far from the outlet.
  const double discharge = std::pow(depth, 5.0 / 3) * std::sqrt(slope) / model.manning;
  const double span = 20 * cell_size * depth / discharge;
  Trial trial(model, backend);
  trial.run_to(span);
  const double before = trial.solver().sample().water.outflow;
  const auto near_outlet = [&] {
    const std::vector<double> depths = trial.read(Quantity::depth);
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

}  // namespace spate::verify
