// Against a flume, a flooded town and other models.
#include <fmt/format.h>

#include <cmath>

#include "support/measured_case.hpp"
#include "verify/exact.hpp"

namespace spate::test {
namespace {

Series series_of(const std::vector<double>& times, const std::vector<double>& values) {
  Series series;
  for (std::size_t index = 0; index < times.size(); ++index) series.push_back({times[index], values[index]});
  return series;
}

/// The depth that Environment Agency test 3 leaves in its second pond, from a plain first-order HLL solver in
/// one dimension that shares no formula with Spate. On cells this fine it has converged.
double independent_depth(const Series& bed, const Series& inflow) {
  constexpr std::size_t cells = 1500;
  constexpr double size = 300.0 / cells;
  constexpr double step = 0.02;
  constexpr double g = 9.81;
  std::vector<double> z(cells);
  for (std::size_t i = 0; i < cells; ++i) z[i] = view(bed).at((static_cast<double>(i) + 0.5) * size);
  std::vector<double> h(cells);
  std::vector<double> u(cells);
  for (int count = 0; count < 20'000; ++count) {
    std::vector<double> mass(cells + 1);
    std::vector<double> push(cells);
    mass[0] = view(inflow).at(count * step) / 100;
    for (std::size_t i = 0; i + 1 < cells; ++i) {
      const double left = std::max(h[i] - std::max(z[i + 1] - z[i], 0.0), 0.0);
      const double right = std::max(h[i + 1] - std::max(z[i] - z[i + 1], 0.0), 0.0);
      const double slow = std::min({0.0, u[i] - std::sqrt(g * left), u[i + 1] - std::sqrt(g * right)});
      const double fast = std::max({1e-12, u[i] + std::sqrt(g * left), u[i + 1] + std::sqrt(g * right)});
      const auto hll = [&](double from, double to, double jump) {
        return (fast * from - slow * to + slow * fast * jump) / (fast - slow);
      };
      mass[i + 1] = hll(left * u[i], right * u[i + 1], right - left);
      const double momentum = hll(left * (u[i] * u[i] + g * left / 2), right * (u[i + 1] * u[i + 1] + g * right / 2),
                                  right * u[i + 1] - left * u[i]);
      push[i] -= momentum - g * left * left / 2;
      push[i + 1] += momentum - g * right * right / 2;
    }
    for (std::size_t i = 0; i < cells; ++i) {
      const double discharge = h[i] * u[i] + step / size * push[i];
      h[i] += step / size * (mass[i] - mass[i + 1]);
      u[i] = h[i] > 1e-5 ? discharge / h[i] / (1 + step * g * 1e-4 * std::abs(discharge) / std::pow(h[i], 7.0 / 3)) : 0;
    }
  }
  // The pond's level once it is still.
  const auto excess = [&](double level) {
    double total = 0;
    for (std::size_t i = 2 * cells / 3; i < cells; ++i) total += std::max(level - z[i], 0.0) - h[i];
    return total;
  };
  return verify::bisect(excess, 9, 10) - view(bed).at(250);
}

class Measured : public MeasuredCase {
 protected:
  [[nodiscard]] double depth_error(const std::string& gauge, const std::vector<double>& times,
                                   const std::vector<double>& depths) const {
    const Csv gauges(path("out/gauges.csv"));
    const Series series = series_of(gauges.numbers("time_s", gauge), gauges.numbers("depth_m", gauge));
    std::vector<double> modelled(times.size());
    std::ranges::transform(times, modelled.begin(), [&](double time) { return view(series).at(time); });
    return verify::rms_error(modelled, depths);
  }
};
SPATE_ON_EACH_BACKEND(Measured);

TEST_P(Measured, TriangularObstacle) {
  const Csv profile(path("cadam_triangular_obstacle/bed_profile.csv"));
  const Series bed = series_of(profile.numbers("x_m"), profile.numbers("z_m"));
  write_raster(path("flume.tif"), make_raster(760, 3, 0.05, [&](Point at) { return view(bed).at(at.x); }));
  write_raster(path("flume_level.tif"), make_raster(760, 3, 0.05, [](Point at) {
                 return at.x <= 15.5 ? 0.75 : at.x > 28.5 ? 0.15 : NAN;
               }));
  const Csv gauges(path("cadam_triangular_obstacle/gauges.csv"));
  std::string points = "name,x,y\n";
  for (std::size_t row = 0; row < 4; ++row)
    points += fmt::format("{},{},0.075\n", gauges.texts("id")[row], gauges.texts("x_m")[row]);
  write("flume_gauges.csv", points);
  run_case("triangular_obstacle.toml");

  const Csv measured(path("cadam_triangular_obstacle/measured_depth.csv"));
  double total = 0;
  for (const std::string& name : gauges.texts("id"))
    total += depth_error(name, measured.numbers("time_s", name, "gauge"), measured.numbers("depth_m", name, "gauge"));
  expect_within_limits({verify::guard({"mean RMSE of the depth, m", total / 4, 0.06})});
}

TEST_P(Measured, Merewether) {
  run_case("merewether.toml");
  const Csv observed(path("merewether/observations.csv"));
  const Csv gauges(path("out/gauges.csv"));
  verify::Checks checks;
  for (const std::string& name : observed.texts("id")) {
    checks.push_back(verify::guard(
        {"error of the level at point " + name + ", m",
         std::abs(gauges.numbers("level_m", name).back() - observed.numbers("observed_peak_level_m", name, "id")[0]),
         0.25}));
  }
  EXPECT_EQ(checks.size(), 5);
  expect_within_limits(checks);
}

// The models in the Agency's report gain 0.04 to 0.07 m. Spate misses that range, and so does the converged solution
// of this set-up: see docs/validation.md.
TEST_P(Measured, EnvironmentAgencyTest3MatchesAConvergedSolution) {
  run_case("ea_test3.toml");
  const double depth = Csv(path("out/gauges.csv")).numbers("depth_m", "2").back();
  std::cout << "  depth in the second pond, m: " << depth << " (the published models have 0.04 to 0.07)\n";

  const Raster dem = read_raster(path("ea_test3/dem_2m.tif"));
  Series bed;
  for (int column = 0; column < dem.columns; ++column) bed.push_back({2.0 * column + 1, dem.values[column]});
  const Csv inflow(path("ea_test3/inflow.csv"));
  const double converged =
      independent_depth(bed, series_of(inflow.numbers("time_s"), inflow.numbers("discharge_m3_s")));
  std::cout << "  converged depth, m: " << converged << "\n";
  expect_within_limits({{"depth in the second pond, m", depth, 0.04, true},
                        {"error against the converged depth", std::abs(depth / converged - 1), 0.05}});
}

TEST_P(Measured, EnvironmentAgencyTest4) {
  run_case("ea_test4.toml");
  const Csv published(path("ea_test4/published_model_lisflood_dg2_5m.csv"));
  for (int point = 1; point <= 6; ++point) {
    const double error = depth_error(std::to_string(point), published.numbers("time_s"),
                                     published.numbers(fmt::format("depth{}_m", point)));
    expect_within_limits({verify::guard({fmt::format("RMSE of the depth at point {}, m", point), error, 0.005})});
  }
}

}  // namespace
}  // namespace spate::test
