#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

/// A parabola 4 m long at x = 0, in a smooth channel.
struct BumpFlow {
  double discharge;
  double inflow_depth;   ///< 0 if it is free
  double outflow_depth;  ///< 0 if the outlet is open
  double height = 0.8, length = 20, gravity = thesis_gravity;

  [[nodiscard]] double bed(Point at) const { return height * positive_part(1 - square(at.x) / 4); }

  /// From the energy equation and, across a jump, the balance of momentum.
  [[nodiscard]] double exact_depth(Point at) const {
    const auto head_of = [&](double depth) { return depth + square(discharge / depth) / (2 * gravity); };
    const auto force_of = [&](double depth) { return square(discharge) / depth + gravity * square(depth) / 2; };
    const auto depth_at = [&](double head, bool supercritical) {
      return depth_for_head(discharge, head - bed(at), supercritical, gravity);
    };
    if (inflow_depth > 0) return depth_at(head_of(inflow_depth), true);

    const double critical_head = height + 1.5 * std::cbrt(square(discharge) / gravity);
    const double tail_head = outflow_depth > 0 ? head_of(outflow_depth) : 0;
    if (tail_head > critical_head) return depth_at(tail_head, false);
    const double free_flow = depth_at(critical_head, at.x > 0);
    if (at.x < 0 || tail_head - bed(at) <= critical_head - height) return free_flow;
    const double tailwater = depth_at(tail_head, false);
    return force_of(tailwater) > force_of(free_flow) ? tailwater : free_flow;
  }
};

/// Table 4.2 of the thesis, with its errors of depth and discharge for Fr_lim = 2.
struct ThesisFlow {
  const char* name;
  BumpFlow flow;
  double depth_error, discharge_error;
};
constexpr ThesisFlow flow_b{"B", {0.4, 0, 0.75}, 3.2e-3, 3.5e-3}, flow_c{"C", {0.4, 0, 0}, 6.0e-4, 1.6e-4},
    flow_d{"D", {1.5, 0.25, 0}, 2.0e-4, 8.7e-5}, flow_e{"E", {1.0, 0, 1.7}, 2.9e-5, 4.0e-5};

/// Haleem et al., section 6.2.
constexpr ThesisFlow hump_flows[]{{"with a jump", {0.18, 0, 0.33, 0.2, 25, 9.81}},
                                  {"supercritical", {25.0567, 2, 0, 0.2, 25, 9.81}}};

Model bump_model(const BumpFlow& flow, int cells, const Numerics& numerics) {
  Model model = flat_model({-10, 0}, cells, 1, flow.length / cells, in_double(numerics));
  model.gravity = flow.gravity;
  model.bed = sampled_field(model.grid, [flow](Point at) { return flow.bed(at); });
  if (flow.outflow_depth > 0) model.level = uniform_field(flow.outflow_depth);
  return model;
}

/// From still water or, where the outlet is open, from a dry bed. Gives the errors of depth and of discharge, and the
/// share of cells on an adaptive grid.
Checks run_bump(const Backend& backend, const ThesisFlow& setup, int cells, const Numerics& numerics,
                const Adaptivity& adaptivity = {}) {
  const BumpFlow& flow = setup.flow;
  Model model = bump_model(flow, cells, numerics);
  model.adaptivity = adaptivity;
  add_boundary(model, Side::west, BoundaryType::discharge, flow.discharge * model.grid.cell_size);
  model.boundaries.back().inflow_depth = constant_series(flow.inflow_depth);
  add_boundary(model, Side::east, flow.outflow_depth > 0 ? BoundaryType::depth : BoundaryType::open,
               flow.outflow_depth);
  Trial trial(model, backend);
  trial.run_to(flow.outflow_depth > 0 ? 600 : 200);
  return {trial.depth_check(
              "L1(h)", mean_relative_error, [&](Point at) { return flow.exact_depth(at); }, 1.5 * setup.depth_error,
              setup.depth_error),
          {"L1(q)", mean_relative_error(trial.read(quantity::discharge_x), std::vector<double>(cells, flow.discharge)),
           1.5 * setup.discharge_error, false, setup.discharge_error},
          guard({"share of the cells", trial.leaf_count() / cells, 0.9})};
}

}  // namespace

Checks steep_bump(const Backend& backend, Flux flux) {
  Checks checks;
  for (const ThesisFlow& flow : {flow_b, flow_c, flow_d, flow_e}) {
    const Checks all = run_bump(backend, flow, 200, {.method = {.flux = flux}});
    append(checks, flow.name, {all[0], all[1]});
  }
  return checks;
}

Checks steep_bump_order(const Backend& backend) {
  // The thesis's coarsest and finest grids, three halvings apart.
  const Checks coarse = run_bump(backend, flow_c, 100, {});
  const Checks fine = run_bump(backend, flow_c, 800, {});
  return {order_check("order of L1(h)", coarse[0].value, fine[0].value, 3, 2),
          order_check("order of L1(q)", coarse[1].value, fine[1].value, 3, 2)};
}

Checks pure_reconstructions(const Backend& backend) {
  const auto with_limit = [](double limit) { return Numerics{.froude_limit = limit, .method = {.flux = Flux::force}}; };
  const auto still_error = [&](double limit) {
    Trial trial(bump_model({0, 0, 1}, 200, with_limit(limit)), backend);
    const std::vector<double> start = trial.read(quantity::depth);
    trial.run_to(100);
    return mean_relative_error(trial.read(quantity::depth), start);
  };
  const auto loss_with_sgm = [&](const ThesisFlow& flow) {
    return run_bump(backend, flow, 200, with_limit(never))[0].value /
           run_bump(backend, flow, 200, with_limit(2))[0].value;
  };
  return {{"still water, DGM: L1(h)", still_error(0), 1e-4, true, 2.0e-3},
          {"still water, WSDGM: L1(h)", still_error(2), 1e-13, false, 0},
          {"still water, SGM: L1(h)", still_error(never), 1e-13, false, 0},
          {"C: L1(h) of SGM over WSDGM's", loss_with_sgm(flow_c), 1.1, true, 1.1e-2 / flow_c.depth_error},
          {"D: L1(h) of SGM over WSDGM's", loss_with_sgm(flow_d), 1.1, true, 2.6e-3 / flow_d.depth_error}};
}

Checks divergence_form(const Backend& backend) {
  const Numerics numerics{.method = {.divergence_slope = true}};
  Checks checks;
  append(checks, "lake", lake_at_rest(backend, 3000, numerics));
  append(checks, "lake in double", lake_at_rest(backend, 0, in_double(numerics)));
  const double coarse = run_bump(backend, flow_c, 100, numerics)[0].value;
  checks.push_back(
      order_check("order of L1(h) on bump C", coarse, run_bump(backend, flow_c, 400, numerics)[0].value, 2, 2));
  return checks;
}

Checks godunov_hump(const Backend& backend) {
  Checks checks;
  for (const ThesisFlow& flow : hump_flows) {
    const auto error = [&](int cells) { return run_bump(backend, flow, cells, defaults_of(Scheme::godunov))[0].value; };
    checks.push_back(
        order_check(fmt::format("{}: order of L1(h), from 50 to 200 cells", flow.name), error(50), error(200), 2, 1));
  }
  return checks;
}

Checks adaptive_hump(const Backend& backend) {
  Checks checks;
  for (const ThesisFlow& flow : hump_flows) {
    Checks adaptive = run_bump(backend, flow, 200, defaults_of(Scheme::godunov), {.levels = 2});
    adaptive[0].limit = 1.2 * run_bump(backend, flow, 200, defaults_of(Scheme::godunov))[0].value;
    adaptive[0].published.reset();
    append(checks, flow.name, {guard(adaptive[0]), adaptive[2]});
  }
  return checks;
}

}  // namespace spate::verify
