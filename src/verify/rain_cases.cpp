// Rain and ponds on level soil, where each cell follows its law of infiltration alone.
#include <cmath>

#include "core/units.hpp"
#include "verify/cases.hpp"
#include "verify/exact.hpp"

namespace spate::verify {
namespace {

double depth_soaked(const Trial& trial, const Model& model) {
  return trial.solver().sample().water.outflow / (model.grid.box().size().x * model.grid.box().size().y);
}

}  // namespace

/// A silt loam. Steps of up to a minute in an hour leave a method of second order well within 0.1 %.
Checks green_ampt(const Backend& backend) {
  constexpr double conductivity = 6.5 * millimetre_an_hour;
  constexpr double suction = 0.1668 * 0.3;
  constexpr double rain = 50 * millimetre_an_hour;
  constexpr double hour = 3600;
  const auto ponded_time = [&](double depth) { return (depth - suction * std::log1p(depth / suction)) / conductivity; };
  const auto ponded_depth = [&](double time) {
    return bisect([&](double depth) { return ponded_time(depth) - time; }, 0, 1);
  };
  // Mein and Larson (1973).
  constexpr double until_ponding = conductivity * suction / (rain - conductivity);
  constexpr double ponding_time = until_ponding / rain;

  Model model = flat_model({0, 0}, 4, 4, 10);
  model.infiltration = uniform_field(conductivity);
  model.suction = uniform_field(suction);
  model.rain = constant_series(rain);
  Trial under_rain(model, backend);
  under_rain.run_to(0.99 * ponding_time);
  Checks checks{{"depth just before ponding, m", largest(under_rain.read(quantity::depth)), 0}};
  under_rain.run_to(hour);
  const double exact = ponded_depth(hour - ponding_time + ponded_time(until_ponding));
  checks.push_back(
      {"under rain: error of the depth taken", std::abs(depth_soaked(under_rain, model) / exact - 1), 1e-3});

  model.rain.clear();
  model.depth = uniform_field(0.1);
  Trial under_pond(model, backend);
  under_pond.run_to(hour);
  checks.push_back({"under a pond: error of the depth taken",
                    std::abs(depth_soaked(under_pond, model) / ponded_depth(hour) - 1), 1e-3});
  checks.insert(checks.end(), {under_rain.volume_check(), under_pond.volume_check()});
  return checks;
}

/// The steps do not matter, so only rounding is left.
Checks curve_number(const Backend& backend) {
  double worst = 0;
  Checks balances;
  for (const double number : {55, 80, 100}) {
    Model model = flat_model({0, 0}, 4, 4, 10);
    model.curve_number = uniform_field(number);
    model.rain = constant_series(50 * millimetre_an_hour);
    Trial trial(model, backend);
    for (const double total : {10, 50, 100}) {  // mm
      trial.run_to(total / 50 * 3600);
      const double retention = 25400 / number - 254;
      const double runoff = total > 0.2 * retention ? square(total - 0.2 * retention) / (total + 0.8 * retention) : 0;
      worst = std::max(worst, std::abs(1000 * largest(trial.read(quantity::depth)) - runoff) / total);
    }
    balances.push_back(trial.volume_check());
  }
  balances.insert(balances.begin(), {"error of the runoff, over the rain", worst, 1e-6});
  return balances;
}

}  // namespace spate::verify
