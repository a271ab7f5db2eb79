#include <cmath>
#include <numbers>

#include "verify/cases.hpp"

namespace spate::verify {
namespace {

std::function<double(Point)> blob(Point centre, double width_squared, double peak = 1) {
  return [=](Point at) { return peak * std::exp(-dot(at - centre, at - centre) / width_squared); };
}

Model blob_model(int cells, const Numerics& numerics) {
  Model model = flat_model({0, 0}, cells, cells, 100.0 / cells, numerics);
  model.depth = uniform_field(1);
  model.solute = true;
  model.concentration = sampled_field(model.grid, blob({45, 45}, 100));
  return model;
}

}  // namespace

Checks solute_order(const Backend& backend) {
  const auto error = [&](int cells) {
    Model model = blob_model(cells, in_double());
    model.discharge_x = model.discharge_y = uniform_field(2);
    Trial trial(model, backend);
    trial.run_to(3);  // the walls' waves do not reach the blob
    return l1_error(trial.read(quantity::concentration), trial.at_centres(blob({51, 51}, 100)));
  };
  return {order_check("order", error(100), error(200), 1, 2)};
}

Checks diffusing_blob(const Backend& backend) {
  Model model = blob_model(100, {});
  model.diffusivity = 5;  // several rounds a step
  Trial trial(model, backend);
  trial.run_to(10);
  const double width_squared = 100 + 4 * model.diffusivity * 10;
  const std::vector<double> concentration = trial.read(quantity::concentration);
  return {{"L1", l1_error(concentration, trial.at_centres(blob({45, 45}, width_squared, 100 / width_squared))), 0.01},
          {"least concentration", smallest(concentration), 0, true},
          trial.solute_check()};
}

/// Slow Taylor-Green vortices between slippery walls. Their decay needs the mixed derivatives, which cancel the
/// factor 4 in a flow without divergence.
Checks decaying_vortices(const Backend& backend) {
  constexpr double wave_number = std::numbers::pi / 64;
  constexpr double end = 4;
  const auto east = [](Point at) { return 1e-3 * std::sin(wave_number * at.x) * std::cos(wave_number * at.y); };
  Model model = flat_model({0, 0}, 64, 64, 1, in_double());
  model.depth = uniform_field(1);
  model.discharge_x = sampled_field(model.grid, east);
  model.discharge_y = sampled_field(model.grid, [=](Point at) { return -east({at.y, at.x}); });
  Trial inviscid(model, backend);
  inviscid.run_to(end);
  model.viscosity = 25;  // an explicit step would have to be 50 times shorter
  Trial trial(model, backend);
  trial.run_to(end);
  const double left = std::exp(-2 * model.viscosity * square(wave_number) * end);
  return {
      {"L1(q)",
       l1_error(trial.read(quantity::discharge_x), trial.at_centres([&](Point at) { return left * east(at); })), 0.02},
      {"steps beyond those without viscosity",
       static_cast<double>(trial.solver().status().steps - inviscid.solver().status().steps), 0}};
}

}  // namespace spate::verify
