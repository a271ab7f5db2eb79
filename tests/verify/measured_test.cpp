// Against a flume, a flooded town and other models.
#include <fmt/format.h>

#include <cmath>

#include "support/measured_case.hpp"

namespace spate::test {
namespace {

Series series_of(const std::vector<double>& times, const std::vector<double>& values) {
  Series series;
  for (std::size_t index = 0; index < times.size(); ++index) series.push_back({times[index], values[index]});
  return series;
}

class Measured : public MeasuredCase {
 protected:
  [[nodiscard]] double depth_error(const std::string& gauge, const std::vector<double>& times, const std::vector<double>& depths) const {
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
  write_raster(path("flume_level.tif"), make_raster(760, 3, 0.05, [](Point at) { return at.x <= 15.5 ? 0.75 : at.x > 28.5 ? 0.15 : NAN; }));
  const Csv gauges(path("cadam_triangular_obstacle/gauges.csv"));
  std::string points = "name,x,y\n";
  for (std::size_t row = 0; row < 4; ++row) points += fmt::format("{},{},0.075\n", gauges.texts("id")[row], gauges.texts("x_m")[row]);
  write("flume_gauges.csv", points);
  run_case("triangular_obstacle.toml");

  const Csv measured(path("cadam_triangular_obstacle/measured_depth.csv"));
  double total = 0;
  for (const std::string& name : gauges.texts("id")) total += depth_error(name, measured.numbers("time_s", name, "gauge"), measured.numbers("depth_m", name, "gauge"));
  expect_within_limits({{"mean RMSE of the depth, m", total / 4, 0.06}});
}

TEST_P(Measured, Merewether) {
  run_case("merewether.toml");
  const Csv observed(path("merewether/observations.csv"));
  const Csv gauges(path("out/gauges.csv"));
  verify::Checks checks;
  for (const std::string& name : observed.texts("id")) {
    checks.push_back({"error of the level at point " + name + ", m", std::abs(gauges.numbers("level_m", name).back() - observed.numbers("observed_peak_level_m", name, "id")[0]), 0.25});
  }
  EXPECT_EQ(checks.size(), 5);
  expect_within_limits(checks);
}

TEST_P(Measured, EnvironmentAgencyTest3) {
  run_case("ea_test3.toml");
  const double depth = Csv(path("out/gauges.csv")).numbers("depth_m", "2").back();
  expect_within_limits({{"depth in the second pond, m", depth, 0.04, true}, {"depth in the second pond, m", depth, 0.07}});
}

TEST_P(Measured, EnvironmentAgencyTest4) {
  run_case("ea_test4.toml");
  const Csv published(path("ea_test4/published_model_lisflood_dg2_5m.csv"));
  for (int point = 1; point <= 6; ++point) {
    const double error = depth_error(std::to_string(point), published.numbers("time_s"), published.numbers(fmt::format("depth{}_m", point)));
    expect_within_limits({{fmt::format("RMSE of the depth at point {}, m", point), error, 0.005}});
  }
}

}  // namespace
}  // namespace spate::test
