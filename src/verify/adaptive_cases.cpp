#include <fmt/format.h>

#include <cmath>

#include "verify/cases.hpp"

namespace spate::verify {

Checks adaptive_lake(const Backend& backend) {
  Checks checks;
  for (const Numerics& numerics : {Numerics{}, in_double(), in_double(defaults_of(Scheme::godunov))}) {
    for (const int block : {1, 8}) {
      Model model = flat_model({0, 0}, 203, 131, 5, numerics);
      model.bed = sampled_field(model.grid, [](Point at) {
        const double island = 45 * std::exp(-dot(at - Point{850, 500}, at - Point{850, 500}) / 4000);
        return length(at - Point{100, 100}) < 12 ? NAN : 3000 + island + at.x / 200 + 0.1 * std::sin(at.x * at.y);
      });
      model.level = uniform_field(3030);
      model.numerics.still_water_rests = false;
      model.adaptivity = {3, 0.01, block};
      Trial trial(model, backend);
      const std::vector<double> start = trial.read(quantity::depth);
      trial.run_steps(200);
      const bool single = numerics.precision == Precision::float32;
      append(checks,
             fmt::format("{} in {}, blocks of {}", scheme_names[static_cast<int>(numerics.method.scheme)],
                         name_of(numerics.precision), block),
             {{"largest speed, m/s", largest(trial.read(quantity::max_speed)), single ? 1e-3 : 1e-10},
              {"change of depth, m", largest_difference(trial.read(quantity::depth), start), single ? 1e-4 : 1e-10},
              guard({"share of the cells", trial.leaf_count() / (203 * 131), 0.75})});
    }
  }
  return checks;
}

Checks adaptive_flume(const Backend& backend) {
  Checks checks;
  for (const Scheme scheme : {Scheme::godunov, Scheme::wsdgm}) {
    Model model = flat_model({0, 0}, 13 * 16, 1, 38.0 / (13 * 16), in_double(defaults_of(scheme)));
    model.bed = sampled_field(model.grid, [](Point at) { return 0.4 * positive_part(1 - std::abs(at.x - 28.5) / 3); });
    model.depth = sampled_field(model.grid, [](Point at) { return at.x < 15.5 ? 0.75 : 0; });
    model.solute = true;
    model.concentration = sampled_field(model.grid, [](Point at) { return at.x < 8 ? 1 : 0.25; });
    model.adaptivity = {2, 0.01};
    Trial trial(model, backend);
    double volume = 0;
    double solute = 0;
    std::vector<double> cells;
    for (int time = 1; time <= 90; ++time) {
      trial.run_to(time);
      volume = std::max(volume, trial.volume_check().value);
      solute = std::max(solute, trial.solute_check().value);
      cells.push_back(trial.leaf_count());
    }
    append(checks, scheme_names[static_cast<int>(scheme)],
           {{"worst volume error", volume, 1e-13},
            {"worst solute error", solute, 1e-13},
            guard({"most cells over fewest", largest(cells) / smallest(cells), 1.2, true})});
  }
  return checks;
}

}  // namespace spate::verify
